#include "controller/service/maintenance/topology_change.hpp"

#include <algorithm>

#include "controller/state/renumbering.hpp"

namespace hydrant {
namespace {

tl::unexpected<Rejection> topology_rejection(const std::vector<Evacuation::Stuck>& stuck) {
  const std::size_t others = stuck.size() - 1;
  Rejection rejection(Error{
      ErrorKind::conflict,
      fmt::format("the new topology cannot carry VPN '{}'{}: {}", stuck.front().vpn,
                  others == 0 ? "" : fmt::format(" (and {} more)", others), stuck.front().reason)});
  for (const Evacuation::Stuck& each : stuck) rejection.vpns.push_back(each.vpn);
  return tl::unexpected(std::move(rejection));
}

// Builds the interim topology. It starts as the target, and `keep` adds back what VPNs have booked.
class InterimTopology {
 public:
  InterimTopology(const Topology& old, const Topology& target)
      : old_(old), target_(target), nodes_(target.nodes()), links_(target.links()) {}

  // Keeps a lane of the old topology in the interim one, with at least the capacity that is booked
  // on it. This is impossible if the target has a link of the same name with other ends, or if the
  // link is a bundle in only one of the two topologies. `install_backbone` then rejects the change.
  void keep(LaneId lane, Bandwidth booked) {
    const auto& [arc, component, capacity] = old_.lane(lane);
    if (!target_.find_link(old_.link(arc).name)) {
      keep_link(link_of(arc));
    } else if (const std::optional<ArcId> same = Renumbering(old_, target_).arc(arc)) {
      Link& link = links_[link_of(*same).value()];
      Direction& onward = is_forward(*same) ? link.forward : link.reverse;
      Direction& back = is_forward(*same) ? link.reverse : link.forward;
      if (!component && onward.components.empty()) {
        onward.capacity = std::max(onward.capacity, booked);
      } else if (component && !onward.components.empty()) {
        keep_component(onward, old_.direction(arc), *component, booked);
        keep_component(back, old_.direction(opposite(arc)), *component, Bandwidth());
      }
    }
  }

  Topology build() && { return {target_.name(), std::move(nodes_), std::move(links_)}; }

 private:
  static void keep_component(Direction& direction, const Direction& old, ComponentId id,
                             Bandwidth booked) {
    auto component = std::ranges::find(direction.components, id, &Component::id);
    if (component == direction.components.end()) {
      component = direction.components.insert(
          component, *std::ranges::find(old.components, id, &Component::id));
      component->capacity = {};
    }
    const Bandwidth more = std::max(Bandwidth(), booked - component->capacity);
    component->capacity += more;
    direction.capacity += more;
  }

  void keep_link(LinkId id) {
    if (!kept_links_.insert(id).second) return;
    Link link = old_.link(id);
    link.a = keep_node(link.a);
    link.b = keep_node(link.b);
    links_.push_back(std::move(link));
  }

  // A node that is kept only for its links becomes a P router, so that it takes no new sites.
  NodeId keep_node(NodeId id) {
    if (const auto same = target_.find_node(old_.node(id).name)) return *same;
    const auto [kept, is_new] = kept_nodes_.try_emplace(id, nodes_.size());
    if (is_new) {
      nodes_.push_back(old_.node(id));
      nodes_.back().role = NodeRole::p;
    }
    return kept->second;
  }

  const Topology& old_;
  const Topology& target_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::set<LinkId> kept_links_;
  std::map<NodeId, NodeId> kept_nodes_;
};

// Rejects an interim topology in which two nodes share a router ID. That happens when the
// target renames a router that VPNs still cross, because the interim topology then has it under
// both names.
ChangeResult<> check_router_ids(const Topology& interim) {
  std::map<IpAddress, std::string_view> owners;
  for (const Node& node : interim.nodes()) {
    const auto [owner, is_new] = owners.emplace(node.router_id, node.name);
    if (is_new) continue;
    return fail(
        ErrorKind::conflict,
        "node '{}' would take the router ID of '{}', which VPNs still cross: drain that first",
        owner->second, node.name);
  }
  return {};
}

// Returns whether the VPN is being deleted, and only its pending PEs have yet to confirm that.
bool waits_only_for_pes(const VpnRecord& record) {
  return record.state() == VpnState::deleting && record.installed.empty() &&
         !record.pending.empty();
}

// Moves the VPNs that exceed their delay bounds. An event reports each one that cannot move, unless
// it was already too slow in the old topology.
void review_delays(Transaction& transaction, const std::set<VpnId>& were_too_slow) {
  for (const RecordPtr& before : transaction.records()) {
    move_within_delay(transaction, *before);
    const RecordPtr record = transaction.find(before->id);
    const std::optional<double> delay = record->excess_delay_ms();
    if (!delay || were_too_slow.contains(record->id)) continue;
    transaction.add_event(
        *record, "vpn.too_slow",
        fmt::format("has a route of {:.6g} ms, past its max_delay_ms of {}, and cannot move",
                    *delay, *record->vpn().constraints.max_delay_ms));
  }
}

// Puts a new backbone in force. The VPN records, the failed lanes and the drains are translated to
// the new topology. The change is rejected if a record cannot be translated.
ChangeResult<> install_backbone(Transaction& transaction, Backbone backbone) {
  const Renumbering renumbering(transaction.network().topology(), *backbone.topology);
  std::vector<VpnRecord> records;
  std::vector<Evacuation::Stuck> stuck;
  for (const RecordPtr& record : transaction.records()) {
    Result<VpnRecord> moved = renumbering.record(*record);
    if (!moved) {
      stuck.push_back({record->name(), moved.error().message});
    } else if (waits_only_for_pes(*record) && moved->pending.empty()) {
      transaction.add_event(*record, "vpn.deleted",
                            "is gone, as the last PE that held it has been removed");
      transaction.remove(record->id);
    } else {
      records.push_back(std::move(*moved));
    }
  }
  if (!stuck.empty()) return topology_rejection(stuck);
  Conditions conditions = renumbering.conditions(transaction.network().conditions());
  transaction.set_backbone(std::move(backbone), std::move(conditions), std::move(records));
  return {};
}

}  // namespace

ChangeResult<Evacuation> replace_topology(Transaction& transaction, Topology target,
                                          std::string source_digest) {
  const Topology& old = transaction.network().topology();
  InterimTopology interim(old, target);
  for (const LaneId lane : old.lane_ids()) {
    if (const Bandwidth booked = transaction.ledger().on(lane); !booked.is_zero()) {
      interim.keep(lane, booked);
    }
  }
  Backbone backbone{std::make_shared<const Topology>(std::move(interim).build()), nullptr,
                    std::move(source_digest)};
  if (auto checked = check_router_ids(*backbone.topology); !checked) return pass_on(checked);

  transaction.add_event(
      {.kind = "topology.replaced",
       .message = fmt::format("the topology is now '{}', with {} nodes and {} links", target.name(),
                              target.nodes().size(), target.links().size())});
  if (target != *backbone.topology) {
    backbone.target = std::make_shared<const Topology>(std::move(target));
  }
  std::set<VpnId> were_too_slow;
  for (const RecordPtr& record : transaction.records()) {
    if (record->excess_delay_ms()) were_too_slow.insert(record->id);
  }
  if (auto renumbered = install_backbone(transaction, std::move(backbone)); !renumbered) {
    return pass_on(renumbered);
  }

  Evacuation evacuation = evacuate(transaction);
  // A VPN that is stuck on a drained link does not block the change, as long as the link still has
  // room for the VPN.
  std::erase_if(evacuation.stuck, [](const auto& stuck) { return stuck.is_only_drained; });
  if (!evacuation.stuck.empty()) return topology_rejection(evacuation.stuck);
  review_delays(transaction, were_too_slow);
  return evacuation;
}

bool can_switch_to_target(const Network& network, const Ledger& ledger) {
  return network.backbone().target &&
         std::ranges::all_of(network.withheld(), [&](const Reservation& withheld) {
           return ledger.room_on(withheld.lane, network) >= Bandwidth();
         });
}

ChangeResult<> switch_to_target(Transaction& transaction) {
  const Backbone& backbone = transaction.network().backbone();
  if (!can_switch_to_target(transaction.network(), transaction.ledger())) return {};
  transaction.add_event(
      {.kind = "topology.settled", .message = "no VPN is left on what the topology lost"});
  return install_backbone(transaction, {backbone.target, nullptr, backbone.source_digest});
}

}  // namespace hydrant
