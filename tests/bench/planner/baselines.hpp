// Other ways to admit VPNs, to measure Hydrant's planner against. They do not handle spokes or
// bundles.
#pragma once

#include <memory>
#include <optional>

#include "controller/model/capacity.hpp"

namespace hydrant::bench {

// Each method returns what it would reserve, or nothing if it refuses the VPN.
class Baselines {
 public:
  explicit Baselines(const Topology& topology);
  ~Baselines();

  // The modified tree routing algorithm (MTRA). It makes the tree of fewest hops from each root. Of
  // the trees that fit, it takes the one with the least sum of reservation / free capacity.
  std::optional<Reservations> mtra(const Vpn& vpn, const FreeCapacity& free);

  // Prices each arc at 50^utilisation / capacity, and makes the tree of cheapest paths from each
  // root. It takes the cheapest that fits.
  std::optional<Reservations> priced(const Vpn& vpn, const FreeCapacity& free);

  // Routes a pipe for each pair on the shortest path that has room for it.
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
