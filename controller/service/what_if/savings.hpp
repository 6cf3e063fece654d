// Compares what the VPNs reserve with what meshes of pipes between the same sites would reserve.
#pragma once

#include <mutex>
#include <span>
#include <unordered_map>

#include "controller/state/network.hpp"

namespace hydrant {

// The bandwidth and the cost of a plan, summed over all the lanes that it uses.
struct Footprint {
  double mbps = 0;
  double cost = 0;

  static Footprint of(const Plan& plan);
  Footprint& operator+=(Footprint other);
};

// Adds up the footprints of VPNs, as they are and as pipes. Planning a mesh of pipes is slow, so
// the result is cached until the VPN's last stage changes. Any thread may use this class.
class Savings {
 public:
  struct Totals {
    Footprint held;
    Footprint as_pipes;
    std::size_t pending = 0;  // the VPNs that there was no time to plan; neither sum includes them
  };

  // Returns the totals for `records`, which should be all the VPNs. Once `time` has passed, it
  // plans no more meshes, and counts the VPNs that still need one as pending. A later call
  // continues with those VPNs.
  Totals add_up(const Network& network, std::span<const RecordPtr> records,
                std::chrono::milliseconds time);

 private:
  struct CacheEntry {
    std::weak_ptr<const Stage> stage;
    Footprint as_pipes;
  };

  std::mutex mutex_;
  std::unordered_map<VpnId, CacheEntry> cache_;
};

}  // namespace hydrant
