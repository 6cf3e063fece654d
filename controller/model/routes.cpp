#include "controller/model/routes.hpp"

#include <algorithm>

#include "controller/model/rooted_tree.hpp"

namespace hydrant {
namespace {

// Sets `route` to the path from source to target, by climbing from both ends until they meet. A
// parent comes before its children, so the end with the later position is the one that must climb.
// `descent` is scratch space.
void find_path(const RootedTree& tree, NodeId source, NodeId target, std::vector<LaneId>& route,
               std::vector<LaneId>& descent) {
  route.clear();
  descent.clear();
  std::uint32_t from = tree.position_of(source).value();
  std::uint32_t to = tree.position_of(target).value();
  while (from != to) {
    const RootedTree::Branch& branch = tree.branches()[std::max(from, to)];
    if (from > to) {
      route.push_back(branch.up.value());
      from = branch.parent;
    } else {
      descent.push_back(branch.down.value());
      to = branch.parent;
    }
  }
  route.insert(route.end(), descent.rbegin(), descent.rend());
}

}  // namespace

void for_each_route(const Topology& topology, const Vpn& vpn, std::span<const Tree> trees,
                    const RouteVisitor& visit) {
  RootedTree rooted(topology);
  std::vector<LaneId> route;
  std::vector<LaneId> descent;
  for (const Tree& tree : trees) {
    if (tree.lanes.empty()) continue;
    rooted.assign(tree.lanes, topology.tail(topology.lane(tree.lanes.front()).arc));
    for (const SiteId from : tree.senders) {
      for (const SiteId to : tree.receivers) {
        if (!talks(vpn.site(from), vpn.site(to))) continue;
        find_path(rooted, vpn.site(from).pe, vpn.site(to).pe, route, descent);
        visit(from, to, route);
      }
    }
  }
}

}  // namespace hydrant
