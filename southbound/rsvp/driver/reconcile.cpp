#include "southbound/rsvp/driver/reconcile.hpp"

#include <algorithm>

namespace hydrant::rsvp_driver {
namespace {

using extensions::PackedSubLspRoute;
// The tree index of a sub-group whose routes belong to several trees. No sub-LSP is added to such
// a sub-group.
constexpr std::size_t mixed_trees = SIZE_MAX;

using LspEntry = std::pair<const LspName, LspRecord>;

// An instance of a tunnel consists of the Paths that share one LSP ID, one for each sub-group.
using Instance = std::vector<LspEntry*>;

const WantedLsp::Leaf* leaf_to(const WantedLsp& wanted_lsp, const IpAddress& egress) {
  const auto egress_of = [](const WantedLsp::Leaf& leaf) { return leaf.sub_lsp.egress; };
  const auto found = std::ranges::lower_bound(wanted_lsp.leaves, egress, {}, egress_of);
  return found != wanted_lsp.leaves.end() && found->sub_lsp.egress == egress ? &*found : nullptr;
}

// Counts the sub-LSPs of an instance that can stay as they are. Returns 0 if a working sub-LSP has
// to move, or leads to an egress whose new route is held back. Changing the instance in place would
// break that sub-LSP.
std::size_t leaves_kept(const Instance& instance, const WantedLsp& wanted_lsp,
                        const ReconcileContext& context) {
  std::size_t kept = 0;
  for (const LspEntry* entry : instance) {
    for (const PackedSubLspRoute& sub_lsp : entry->second.sub_lsps) {
      const WantedLsp::Leaf* wanted = leaf_to(wanted_lsp, sub_lsp.egress);
      if (wanted == nullptr && !context.held_back.contains(sub_lsp.egress)) continue;
      if (wanted != nullptr && wanted->sub_lsp == sub_lsp) {
        ++kept;
      } else if (!context.neighbours.crosses_dead_lane(sub_lsp.route.unpack())) {
        return 0;
      }
    }
  }
  return kept;
}

// A plain LSP that has failed or changes its rate is replaced by make-before-break, under a new LSP
// ID (RFC 3209, 4.6.4).
bool needs_new_lsp_id(const LspRecord& lsp, const WantedLsp& wanted_lsp) {
  return lsp.has_failed || lsp.rate != wanted_lsp.rate;
}

// Returns the bytes that a sub-LSP adds to a Path.
std::size_t size_in_path(const PackedSubLspRoute& sub_lsp) {
  constexpr std::size_t object_header = 4;
  return object_header + sub_lsp.egress.bytes().size() + sub_lsp.route.wire_size();
}

// Matches each wanted LSP with an installed instance of its tunnel, or makes a new one. Call
// `set_lsp` for each tunnel, and then `retire_the_rest`.
class LspReconciler {
 public:
  LspReconciler(InstalledState& installed, const ReconcileContext& context)
      : installed_(installed), context_(context) {
    for (LspEntry& entry : installed.lsps) {
      const rsvp::LspId id = entry.first.sender.lsp;
      ids_in_use_.insert({entry.second.tunnel.head_end, id});
      if (entry.second.state != RecordState::removing) {
        unmatched_[entry.second.tunnel][id].push_back(&entry);
      }
    }
  }

  // Returns false if a new LSP is needed and its head-end has no LSP ID left.
  bool set_lsp(const TunnelKey& tunnel, const WantedLsp& wanted_lsp) {
    const Instance instance = take_best(tunnel, wanted_lsp);
    const auto id = instance.empty() ? new_id(tunnel) : instance.front()->first.sender.lsp;
    if (!id) return false;

    std::vector<SubGroup> groups;
    std::set<const WantedLsp::Leaf*> placed;
    for (LspEntry* entry : instance) keep(*entry, wanted_lsp, groups, placed);
    for (const WantedLsp::Leaf& leaf : wanted_lsp.leaves) {
      if (!placed.contains(&leaf)) graft(leaf, name_for(tunnel, *id, leaf), groups);
    }
    for (const SubGroup& group : groups) {
      LspRecord& lsp = *group.lsp;
      if (lsp.rate != wanted_lsp.rate || lsp.role != wanted_lsp.role) mark_changed(lsp);
      if (lsp.state == RecordState::obsolete) mark_changed(lsp);
      if (lsp.state == RecordState::adopted) lsp.state = RecordState::unsent;
      lsp.tunnel = tunnel;
      lsp.rate = wanted_lsp.rate;
      lsp.role = wanted_lsp.role;
    }
    return true;
  }

  // Marks as obsolete every instance that no wanted LSP has matched.
  void retire_the_rest() {
    for (auto& [tunnel, instances] : unmatched_) {
      for (auto& [id, instance] : instances) {
        for (LspEntry* entry : instance) {
          installed_.has_changed |= entry->second.state == RecordState::adopted;
          entry->second.state = RecordState::obsolete;
        }
      }
    }
  }

 private:
  // A Path that is being filled with sub-LSPs.
  struct SubGroup {
    LspRecord* lsp;
    std::size_t tree = 0;
    std::size_t size = extensions::message_overhead;
  };

  void mark_changed(LspRecord& lsp) {
    lsp.state = RecordState::unsent;
    lsp.resv_pieces.clear();
    installed_.has_changed = true;
  }

  // Finds the tunnel's instance that can keep the most sub-LSPs, removes it from `unmatched_`, and
  // returns it. The result is empty if no instance can be changed in place.
  Instance take_best(const TunnelKey& tunnel, const WantedLsp& wanted_lsp) {
    const auto known = unmatched_.find(tunnel);
    if (known == unmatched_.end()) return {};
    auto& instances = known->second;
    const auto kept = [&](const auto& entry) {
      const bool is_plain = context_.settings.profile == Profile::standard;
      if (is_plain && needs_new_lsp_id(entry.second.front()->second, wanted_lsp)) {
        return std::size_t{0};
      }
      return leaves_kept(entry.second, wanted_lsp, context_);
    };
    const auto best = std::ranges::max_element(instances, {}, kept);
    if (kept(*best) == 0) return {};
    return std::move(instances.extract(best).mapped());
  }

  std::optional<rsvp::LspId> new_id(const TunnelKey& tunnel) {
    const auto is_free = [&](rsvp::LspId id) {
      return !ids_in_use_.contains({tunnel.head_end, id});
    };
    const auto id = context_.lsp_ids.take(is_free);
    if (id) ids_in_use_.insert({tunnel.head_end, *id});
    return id;
  }

  // Removes the unwanted sub-LSPs from one sub-group. The wanted ones stay in this sub-group,
  // because moving them to another would drop their packets.
  void keep(LspEntry& entry, const WantedLsp& wanted_lsp, std::vector<SubGroup>& groups,
            std::set<const WantedLsp::Leaf*>& placed) {
    LspRecord& lsp = entry.second;
    SubGroup group{&lsp};
    std::vector<PackedSubLspRoute> kept;
    for (const PackedSubLspRoute& sub_lsp : lsp.sub_lsps) {
      const WantedLsp::Leaf* leaf = leaf_to(wanted_lsp, sub_lsp.egress);
      if (leaf == nullptr || leaf->sub_lsp != sub_lsp) continue;
      const bool is_first_copy = placed.insert(leaf).second;
      if (!is_first_copy) continue;
      const bool is_one_tree = kept.empty() || group.tree == leaf->tree;
      group.tree = is_one_tree ? leaf->tree : mixed_trees;
      group.size += size_in_path(sub_lsp);
      kept.push_back(sub_lsp);
    }
    if (kept.empty()) {
      lsp.state = RecordState::obsolete;
      return;
    }
    if (kept.size() != lsp.sub_lsps.size()) mark_changed(lsp);
    lsp.sub_lsps = std::move(kept);
    groups.push_back(group);
  }

  // Adds a sub-LSP to a sub-group of its tree. If none has room for it within the MTU, a new
  // sub-group is made (RFC 4875, 5.2.1).
  void graft(const WantedLsp::Leaf& leaf, LspName name, std::vector<SubGroup>& groups) {
    const std::size_t size = size_in_path(leaf.sub_lsp);
    auto group = std::ranges::find_if(groups, [&](const SubGroup& candidate) {
      return candidate.tree == leaf.tree &&
             candidate.size + size <= context_.neighbours.speaker().room();
    });
    if (group == groups.end()) {
      while (installed_.lsps.contains(name)) ++name.sender.sub_group;
      group = groups.insert(group, {&installed_.lsps[name], leaf.tree});
    }
    group->size += size;
    group->lsp->sub_lsps.push_back(leaf.sub_lsp);
    mark_changed(*group->lsp);
  }

  [[nodiscard]] LspName name_for(const TunnelKey& tunnel, rsvp::LspId id,
                                 const WantedLsp::Leaf& leaf) const {
    using Kind = rsvp::Sender::Kind;
    const IpAddress& head_end = tunnel.head_end;
    const rsvp::LspEnds ends{context_.vpn, tunnel.source, tunnel.destination};
    // A plain head-end handles the agent's Path as a transit router would, so the Path must name
    // the agent as its sender.
    const bool is_standard = context_.settings.profile == Profile::standard;
    const rsvp::Sender plain{Kind::lsp, is_standard ? context_.settings.session.address : head_end,
                             id};
    switch (tunnel.model) {
      case Model::vpn_specific:
        return {extensions::vpn_session(context_.vpn, extensions::zero_like(head_end)),
                {Kind::vpn_specific, head_end, id, tunnel.source, head_end, 1}};
      case Model::hose_specific:
        return {extensions::vpn_session(context_.vpn, head_end),
                {Kind::hose_specific, head_end, id, tunnel.source, head_end, 1}};
      case Model::sink_tree:
        return {extensions::sink_session(ends, leaf.sub_lsp.egress), plain};
      case Model::pipe:
        break;
    }
    return {extensions::pipe_session(ends, leaf.sub_lsp.egress), plain};
  }

  InstalledState& installed_;
  const ReconcileContext& context_;
  std::map<TunnelKey, std::map<rsvp::LspId, Instance>> unmatched_;
  std::set<std::pair<IpAddress, rsvp::LspId>> ids_in_use_;
};

}  // namespace

void reconcile_hoses(InstalledState& installed, const std::map<HoseName, HoseSpec>& wanted) {
  for (auto& [name, hose] : installed.hoses) {
    if (wanted.contains(name) || hose.state == RecordState::removing) continue;
    hose.state = RecordState::obsolete;
    installed.has_changed = true;
  }
  for (const auto& [name, spec] : wanted) {
    const auto [entry, is_new] = installed.hoses.try_emplace(name);
    HoseRecord& hose = entry->second;
    const bool keeps_place = !is_new && hose.state != RecordState::obsolete &&
                             hose.state != RecordState::removing && hose.spec.role == spec.role;
    const bool keeps_sizes = keeps_place && hose.spec.sizes == spec.sizes;
    // An adopted hose is requested again, which tells its PE which agent to answer.
    const bool is_known =
        keeps_place && hose.state != RecordState::adopted && hose.spec.ce_count == spec.ce_count;
    installed.has_changed |= !keeps_sizes;
    if (keeps_sizes && is_known) continue;
    hose.is_resize = is_known && hose.state == RecordState::acknowledged;
    hose.spec = spec;
    hose.state = RecordState::unsent;
  }
}

tl::expected<void, IpAddress> reconcile_lsps(InstalledState& installed,
                                             const std::map<TunnelKey, WantedLsp>& wanted,
                                             const ReconcileContext& context) {
  LspReconciler reconciler(installed, context);
  for (const auto& [tunnel, wanted_lsp] : wanted) {
    if (!reconciler.set_lsp(tunnel, wanted_lsp)) return tl::unexpected(tunnel.head_end);
  }
  reconciler.retire_the_rest();
  return {};
}

std::set<IpAddress> hold_back_new_routes(std::map<TunnelKey, WantedLsp>& wanted,
                                         const InstalledState& installed,
                                         const std::set<IpAddress>& egresses) {
  std::set<IpAddress> held_back;
  if (egresses.empty()) return held_back;
  std::multimap<TunnelKey, const PackedSubLspRoute*> old_sub_lsps;
  for (const auto& [name, lsp] : installed.lsps) {
    if (lsp.state == RecordState::removing) continue;
    for (const PackedSubLspRoute& sub_lsp : lsp.sub_lsps) {
      if (egresses.contains(sub_lsp.egress)) old_sub_lsps.emplace(lsp.tunnel, &sub_lsp);
    }
  }
  for (auto& entry : wanted) {
    const auto old = old_sub_lsps.equal_range(entry.first);
    std::erase_if(entry.second.leaves, [&](const WantedLsp::Leaf& leaf) {
      const auto is_the_same = [&](const auto& known) { return *known.second == leaf.sub_lsp; };
      if (!egresses.contains(leaf.sub_lsp.egress) ||
          std::any_of(old.first, old.second, is_the_same)) {
        return false;
      }
      held_back.insert(leaf.sub_lsp.egress);
      return true;
    });
  }
  std::erase_if(wanted, [](const auto& entry) { return entry.second.leaves.empty(); });
  return held_back;
}

void apply_generation(InstalledState& installed, Profile profile) {
  for (auto& [name, lsp] : installed.lsps) {
    if (lsp.state != RecordState::unsent && lsp.state != RecordState::sent) continue;
    lsp.has_failed = false;
    lsp.is_asked_to_move = false;
    if (lsp.generation == installed.generation) continue;
    lsp.generation = installed.generation;
    lsp.state = RecordState::unsent;
    // A plain Path that has not changed gets no new Resv, so the old one still counts.
    if (profile == Profile::hose) lsp.resv_pieces.clear();
  }
}

}  // namespace hydrant::rsvp_driver
