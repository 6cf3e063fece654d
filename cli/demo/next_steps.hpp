// Tells the user of a running demo what to try.
#pragma once

#include "cli/demo/stack.hpp"
#include "cli/demo/vpns.hpp"

namespace hydrant::cli {

// Prints the dashboard's URL and some commands to paste. `token_file` is empty if the token is
// already in the user's environment, and `busy_link` is empty if no VPN uses a link.
void print_next_steps(const DemoStack& stack, const std::vector<SampleVpn>& samples,
                      const std::string& token, const std::string& token_file,
                      const std::string& busy_link);

}  // namespace hydrant::cli
