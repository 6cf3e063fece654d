#include "controller/state/renumbering.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"
#include "controller/model/layouts.hpp"

namespace hydrant {

std::optional<NodeId> Renumbering::node(NodeId old) const {
  const std::optional<NodeId> found = to_.find_node(from_.node(old).name);
  return found && to_.node(*found).router_id == from_.node(old).router_id ? found : std::nullopt;
}

std::optional<ArcId> Renumbering::arc(ArcId old) const {
  const std::optional<LinkId> link = to_.find_link(from_.link(old).name);
  if (!link) return std::nullopt;
  for (const ArcId arc : {forward_arc(*link), opposite(forward_arc(*link))}) {
    if (node(from_.tail(old)) == to_.tail(arc) && node(from_.head(old)) == to_.head(arc)) {
      return arc;
    }
  }
  return std::nullopt;
}

std::optional<LaneId> Renumbering::lane(LaneId old) const {
  if (const std::optional<ArcId> kept = arc(from_.lane(old).arc)) {
    for (const LaneId lane : to_.lanes_of(*kept)) {
      if (to_.lane(lane).component == from_.lane(old).component) return lane;
    }
  }
  return std::nullopt;
}

std::optional<NodeId> Renumbering::pe(NodeId old) const {
  const std::optional<NodeId> kept = node(old);
  return kept && to_.node(*kept).role == NodeRole::pe ? kept : std::nullopt;
}

Result<Vpn> Renumbering::vpn(Vpn old) const {
  for (Site& site : old.sites) {
    const std::optional<NodeId> kept = pe(site.pe);
    if (!kept) {
      return fail(ErrorKind::conflict,
                  "site '{}' is on {}, which would be gone, renumbered or no longer a PE",
                  site.name, from_.node(site.pe).name);
    }
    site.pe = *kept;
  }
  return old;
}

Result<Layout> Renumbering::layout(const Layout& old) const {
  Layout part =
      with_only_sites(from_, old, [&](const Site& site) { return pe(site.pe).has_value(); });
  Result<Vpn> moved = vpn(std::move(part.vpn));
  if (!moved) return pass_on(moved);
  Plan& plan = part.plan;
  for (Tree& tree : plan.trees) {
    for (LaneId& id : tree.lanes) {
      const std::optional<LaneId> kept = lane(id);
      if (!kept) {
        return fail(ErrorKind::conflict,
                    "it uses link {}, whose ends or kind would change: drain that link first",
                    from_.link(from_.lane(id).arc).name);
      }
      id = *kept;
    }
    std::ranges::sort(tree.lanes);
  }
  plan.reservations = reservations_of(to_, *moved, plan.trees);
  plan.cost = cost_of(to_, plan.reservations);
  plan.optimal = false;
  return Layout{std::move(*moved), std::move(plan)};
}

Result<Stage> Renumbering::stage(const Stage& old, OrderPtr order) const {
  Result<Layout> served = layout(old.layout);
  if (!served) return pass_on(served);
  Stage moved{old.generation, old.purpose, std::move(order), std::move(*served), old.cut_off};
  std::set<std::string_view> names;
  for (const Site& site : moved.order->vpn.sites) names.insert(site.name);
  std::erase_if(moved.cut_off, [&](const CutOff& cut) { return !names.contains(cut.site); });
  for (const Layout& island : old.islands) {
    Result<Layout> kept = layout(island);
    if (!kept) return pass_on(kept);
    if (!kept->vpn.sites.empty()) moved.islands.push_back(std::move(*kept));
  }
  return moved;
}

RetryState Renumbering::retry_state(RetryState old) const {
  old.avoided_lanes.clear();
  if (old.awaited_router) old.awaited_router = node(*old.awaited_router);
  const std::vector<LaneId> old_suspects = std::exchange(old.suspects, {});
  for (const LaneId suspect : old_suspects) {
    if (const std::optional<LaneId> kept = lane(suspect)) old.suspects.push_back(*kept);
  }
  return old;
}

Result<VpnRecord> Renumbering::record(const VpnRecord& old) const {
  if (old.state() != VpnState::deleting) {
    if (const Result<Vpn> wanted = vpn(old.vpn()); !wanted) return pass_on(wanted);
  }
  VpnRecord moved = old;
  moved.retry_state = retry_state(old.retry_state);
  moved.pending.clear();
  for (const NodeId silent : old.pending) {
    if (const std::optional<NodeId> kept = pe(silent)) moved.pending.push_back(*kept);
  }
  std::ranges::sort(moved.pending);

  std::vector<StagePtr*> places;
  if (moved.confirmed) places.push_back(&moved.confirmed);
  for (auto* stages : {&moved.installed, &moved.steps, &moved.leftovers}) {
    for (StagePtr& stage : *stages) places.push_back(&stage);
  }
  // Orders and stages are compared by address elsewhere, so each is translated only once.
  // Everything that pointed to one original then points to one copy.
  std::map<const Order*, OrderPtr> orders;
  std::map<const Stage*, StagePtr> stages;
  for (StagePtr* place : places) {
    const Stage& before = **place;
    OrderPtr& order = orders[before.order.get()];
    if (!order) {
      Order kept = *before.order;
      std::erase_if(kept.vpn.sites, [&](const Site& site) { return !pe(site.pe); });
      kept.vpn = vpn(std::move(kept.vpn)).value();
      order = std::make_shared<const Order>(std::move(kept));
    }
    StagePtr& copy = stages[&before];
    if (!copy) {
      Result<Stage> after = stage(before, order);
      if (!after) return pass_on(after);
      copy = std::make_shared<const Stage>(std::move(*after));
    }
    *place = copy;
  }
  return moved;
}

Conditions Renumbering::conditions(const Conditions& old) const {
  Conditions kept;
  for (const LaneId id : old.down) {
    if (const std::optional<LaneId> moved = lane(id)) kept.down.insert(*moved);
  }
  for (const std::string& name : old.drained_links) {
    if (to_.find_link(name)) kept.drained_links.insert(name);
  }
  for (const std::string& name : old.drained_nodes) {
    if (to_.find_node(name)) kept.drained_nodes.insert(name);
  }
  return kept;
}

}  // namespace hydrant
