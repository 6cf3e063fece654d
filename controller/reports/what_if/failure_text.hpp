// The results of a what-if analysis as tables for a terminal. Each text ends in a newline.
#pragma once

#include "controller/service/what_if/what_if.hpp"

namespace hydrant {

// Lists the VPNs that one failure would reroute or cut off, and the fullest links afterwards.
std::string impact_text(const Topology& topology, const FailureImpact& impact);

// Lists the single failures that would affect a VPN, in the order given, and counts the failures
// that would affect none.
std::string sweep_text(const std::vector<FailureImpact>& ranked);

}  // namespace hydrant
