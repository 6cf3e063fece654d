#include "controller/planner/vpn/negotiated_congestion.hpp"

#include <algorithm>

namespace hydrant::planning {

std::vector<Tree> Negotiation::settle() {
  Excess now = excess();
  Bandwidth least = now.total;
  std::vector<Tree> closest = now.arcs.empty() ? std::vector<Tree>() : trees();
  int last_gain = 0;
  for (int pass = 0; !now.arcs.empty(); ++pass) {
    const int passes = request_.effort.passes;
    if (pass == passes || 2 * (pass - last_gain) > passes || !may_go_on()) return closest;
    if (pass > 0) raise_prices(now);
    make_way(pass);
    now = excess();
    if (now.total >= least || now.arcs.empty()) continue;
    least = now.total;
    closest = trees();
    last_gain = pass;
  }
  terrain_.price = request_.terrain.price;
  if (!request_.effort.is_quick()) economise();
  return trees();
}

// After a few passes, a typical hose would rather overfill another link than take this one.
void Negotiation::raise_prices(const Excess& excess) {
  Hoses all;
  for (const Site& site : request_.vpn.sites) all += Hoses::of(site);
  const double typical_kbps =
      as_kbps(std::min(all.send(), all.receive())) / static_cast<double>(request_.vpn.sites.size());
  for (const Arc arc : excess.arcs) terrain_.price[arc] += terrain_.fine / typical_kbps / 2;
}

}  // namespace hydrant::planning
