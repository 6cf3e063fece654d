#include "controller/model/sharing_groups.hpp"

#include <algorithm>
#include <map>

#include "controller/model/routes.hpp"

namespace hydrant {

std::vector<SharingGroup> groups_on(const Topology& topology, const Layout& layout, LaneId lane,
                                    std::size_t most) {
  const Model model = layout.vpn.model;
  const bool is_by_sender = model == Model::hose_specific || model == Model::pipe;
  const bool is_by_receiver = model == Model::sink_tree || model == Model::pipe;
  std::map<std::pair<SiteId, SiteId>, SharingGroup> found;
  const auto add = [&](SiteId from, SiteId to, std::span<const LaneId> route) {
    if (std::ranges::count(route, lane) == 0) return;
    SharingGroup& group = found[{is_by_sender ? from : SiteId(), is_by_receiver ? to : SiteId()}];
    group.senders.insert(from);
    group.receivers.insert(to);
    if (found.size() > most) found.erase(std::prev(found.end()));
  };
  for (const Tree& tree : layout.plan.trees) {
    if (std::ranges::count(tree.lanes, lane) == 0) continue;
    for_each_route(topology, layout.vpn, {&tree, 1}, add);
  }

  std::vector<SharingGroup> groups;
  groups.reserve(found.size());
  for (auto& [ends, group] : found) groups.push_back(std::move(group));
  return groups;
}

}  // namespace hydrant
