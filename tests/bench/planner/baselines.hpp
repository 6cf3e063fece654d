// Other ways to admit VPNs, for Hydrant's to be measured against. They know no spokes or bundles.
#pragma once

#include <memory>
#include <optional>

#include "controller/model/capacity.hpp"

namespace hydrant::bench {

// Each gives what it would reserve, or nothing if it refuses the VPN.
class Baselines {
 public:
  explicit Baselines(const Topology& topology);
  ~Baselines();

  // Of the trees of fewest hops from each root, the one that fits with the least sum of
  // reservation / free capacity.
  std::optional<Reservations> mtra(const Vpn& vpn, const FreeCapacity& free);

  // Of the trees of cheapest paths from each root, the cheapest that fits, where an arc costs
  // 50^utilisation / capacity.
  std::optional<Reservations> priced(const Vpn& vpn, const FreeCapacity& free);

  // A pipe for each pair, on the shortest path that has room for it.
  std::optional<Reservations> cspf(const Vpn& vpn, FreeCapacity free);

 private:
  class Paths;

  std::optional<Reservations> best_root(const Vpn& vpn, const FreeCapacity& free,
                                        const std::vector<double>& lengths,
                                        const std::vector<double>& prices);

  const Topology& topology_;
  std::unique_ptr<Paths> paths_;
};

}  // namespace hydrant::bench
