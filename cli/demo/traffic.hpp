// Made-up traffic for the demo's dynamic hoses, reported as a collector of counters would.
#pragma once

#include <random>

#include "cli/demo/vpns.hpp"
#include "support/http/client.hpp"

namespace hydrant::cli {

class DemoTraffic {
 public:
  DemoTraffic(http::Client api, const std::vector<SampleVpn>& samples);

  // The next sample of each site. A VPN that the user has changed may refuse it, and then stays
  // put.
  void report();

 private:
  http::Client api_;
  std::vector<Vpn> vpns_;
  int sample_ = 0;
  std::mt19937 random_;
};

}  // namespace hydrant::cli
