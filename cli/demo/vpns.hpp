// The VPNs that the demo creates, made up to suit any backbone.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::cli {

struct SampleVpn {
  Vpn vpn;
  double pipe_cost = 0;  // what the same hoses would cost as a mesh of pipes
};

// Returns VPNs that all fit together on the empty backbone. The same backbone always gives the same
// VPNs.
std::vector<SampleVpn> sample_vpns(const Topology& topology);

}  // namespace hydrant::cli
