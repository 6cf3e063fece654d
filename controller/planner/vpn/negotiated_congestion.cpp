#include "controller/planner/vpn/negotiated_congestion.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"

namespace hydrant::planning {

std::vector<Tree> NegotiatedCongestion::run() {
  Overload now = overload();
  Bandwidth least = now.total;
  std::vector<Tree> closest = now.arcs.empty() ? std::vector<Tree>() : trees();
  int last_gain = 0;  // the last pass that lowered the overload
  for (int pass = 0; !now.arcs.empty(); ++pass) {
    const int passes = request_.effort.passes;
    const bool is_stuck = 2 * (pass - last_gain) > passes;
    if (pass == passes || is_stuck || !has_budget_left()) return closest;
    if (pass > 0) raise_prices(now);
    reroute_overloaded(pass);
    now = overload();
    if (now.total >= least || now.arcs.empty()) continue;
    least = now.total;
    closest = trees();
    last_gain = pass;
  }
  arc_costs_.price = request_.arc_costs.price;
  if (!request_.effort.is_quick()) reduce_cost();
  return trees();
}

// Each rise in an arc's price adds half of the overload penalty to what a typical hose pays for
// that arc. So after a few passes, a tree would sooner overload another arc than stay on this one,
// and its move may make room for the other trees.
void NegotiatedCongestion::raise_prices(const Overload& overload) {
  HoseSums all;
  for (const Site& site : request_.vpn.sites) all += HoseSums::of(site);
  const double typical_kbps =
      as_kbps(std::min(all.send(), all.receive())) / static_cast<double>(request_.vpn.sites.size());
  for (const Arc arc : overload.arcs) {
    arc_costs_.price[arc] += arc_costs_.penalty / typical_kbps / 2;
  }
}

}  // namespace hydrant::planning
