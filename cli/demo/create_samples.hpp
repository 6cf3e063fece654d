// Creates the demo's VPNs through the controller's REST API.
#pragma once

#include "cli/demo/vpns.hpp"
#include "support/http/client.hpp"

namespace hydrant::cli {

// Creates each VPN that does not exist yet, and prints a table of them all. Returns the name of a
// link that one of them uses, or an empty string if they use none.
Result<std::string> create_samples(const http::Client& api, const Topology& topology,
                                   const std::vector<SampleVpn>& samples);

}  // namespace hydrant::cli
