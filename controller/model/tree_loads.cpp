#include "controller/model/tree_loads.hpp"

namespace hydrant {

const std::vector<Reservation>& TreeLoads::compute(const Vpn& vpn, const Tree& tree) {
  rooted_.assign(tree.lanes, topology_.tail(topology_.lane(tree.lanes.front()).arc));
  const std::vector<RootedTree::Branch>& branches = rooted_.branches();
  below_.assign(branches.size(), {});
  for_each_end(vpn, tree, [&](SiteId site, const HoseSums& hoses) {
    if (const auto position = rooted_.position_of(vpn.site(site).pe)) below_[*position] += hoses;
  });
  for (std::size_t at = branches.size() - 1; at > 0; --at) {
    below_[branches[at].parent] += below_[at];
  }

  loads_.clear();
  loads_.reserve(tree.lanes.size());
  const auto add = [&](std::optional<LaneId> lane, Bandwidth rate) {
    if (lane && !rate.is_zero()) loads_.push_back({*lane, rate});
  };
  for (std::size_t at = 1; at < branches.size(); ++at) {
    add(branches[at].up, reservation_between(below(at), above(at)));
    add(branches[at].down, reservation_between(above(at), below(at)));
  }
  return loads_;
}

}  // namespace hydrant
