#include "controller/service/translation.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"

namespace hydrant {

std::optional<NodeId> Translation::node(NodeId old) const {
  const std::optional<NodeId> found = to_.find_node(from_.node(old).name);
  return found && to_.node(*found).router_id == from_.node(old).router_id ? found : std::nullopt;
}

std::optional<ArcId> Translation::arc(ArcId old) const {
  const std::optional<LinkId> link = to_.find_link(from_.link(old).name);
  if (!link) return std::nullopt;
  for (const ArcId arc : {forward_arc(*link), opposite(forward_arc(*link))}) {
    if (node(from_.tail(old)) == to_.tail(arc) && node(from_.head(old)) == to_.head(arc))
      return arc;
  }
  return std::nullopt;
}

std::optional<LaneId> Translation::lane(LaneId old) const {
  if (const std::optional<ArcId> kept = arc(from_.lane(old).arc)) {
    for (const LaneId lane : to_.lanes_of(*kept)) {
      if (to_.lane(lane).component == from_.lane(old).component) return lane;
    }
  }
  return std::nullopt;
}

Result<Vpn> Translation::vpn(Vpn old) const {
  for (Site& site : old.sites) {
    const std::optional<NodeId> pe = node(site.pe);
    if (!pe || to_.node(*pe).role != NodeRole::pe) {
      return fail(ErrorKind::conflict,
                  "site '{}' is on {}, which would be gone, renumbered or no longer a PE",
                  site.name, from_.node(site.pe).name);
    }
    site.pe = *pe;
  }
  return old;
}

Result<Layout> Translation::layout(Layout old) const {
  Result<Vpn> moved = vpn(std::move(old.vpn));
  if (!moved) return pass_on(moved);
  Plan& plan = old.plan;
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

Result<VpnRecord> Translation::record(const VpnRecord& old) const {
  VpnRecord moved = old;
  moved.setbacks.avoided.clear();
  std::vector<StagePtr*> places;
  if (moved.settled) places.push_back(&moved.settled);
  for (StagePtr& stage : moved.standing) places.push_back(&stage);
  for (StagePtr& stage : moved.steps) places.push_back(&stage);

  // What was shared stays shared.
  std::map<const Order*, OrderPtr> orders;
  std::map<const Stage*, StagePtr> stages;
  for (StagePtr* place : places) {
    const Stage& stage = **place;
    OrderPtr& order = orders[stage.order.get()];
    if (!order) {
      Result<Vpn> asked = vpn(stage.order->vpn);
      if (!asked) return pass_on(asked);
      Order renumbered = *stage.order;
      renumbered.vpn = std::move(*asked);
      order = std::make_shared<const Order>(std::move(renumbered));
    }
    StagePtr& copy = stages[&stage];
    if (!copy) {
      Result<Layout> served = layout(stage.layout);
      if (!served) return pass_on(served);
      copy = std::make_shared<const Stage>(
          Stage{stage.generation, stage.purpose, order, std::move(*served), stage.cut_off});
    }
    *place = copy;
  }
  return moved;
}

Conditions Translation::conditions(const Conditions& old) const {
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
