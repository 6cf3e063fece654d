// What VPNs hold, against what a mesh of pipes between the same sites would. Each VPN is planned as
// pipes when it is first asked about, and again only after it has changed.
#pragma once

#include <mutex>
#include <span>
#include <unordered_map>

#include "controller/state/network.hpp"

namespace hydrant {

// Over all the lanes that it uses.
struct Footprint {
  double mbps = 0;
  double cost = 0;

  static Footprint of(const Plan& plan);
  Footprint& operator+=(Footprint other);
};

class Savings {
 public:
  struct Totals {
    Footprint held;
    Footprint as_pipes;
    std::size_t pending = 0;  // VPNs that there was no time for, which neither sum includes
  };

  // `records` are all that there are. It begins no plan once `time` has passed.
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
