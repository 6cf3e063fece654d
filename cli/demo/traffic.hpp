// Made-up traffic for the demo's dynamic hoses.
#pragma once

#include <random>

#include "cli/demo/vpns.hpp"
#include "support/http/client.hpp"

namespace hydrant::cli {

// Posts usage samples to the API for the sample VPNs that have dynamic hoses, as a collector of
// interface counters would.
class DemoTraffic {
 public:
  DemoTraffic(http::Client api, const std::vector<SampleVpn>& samples);

  // Posts the next sample of each site. Errors are ignored, since the user may have changed or
  // deleted the VPN.
  void report();

 private:
  http::Client api_;
  std::vector<Vpn> vpns_;
  int sample_ = 0;
  std::mt19937 random_;
};

}  // namespace hydrant::cli
