#include "southbound/rsvp/driver/installed_state.hpp"

#include <algorithm>
#include <set>

namespace hydrant::rsvp_driver {
namespace {

using extensions::PackedSubLspRoute;
using Entry = std::pair<const LspName, LspRecord>;

// The Paths of one LSP: one for each of its sub-groups.
using Instance = std::vector<Entry*>;

const Demand::Leaf* leaf_to(const Demand& demand, const IpAddress& egress) {
  const auto egress_of = [](const Demand::Leaf& leaf) { return leaf.way.egress; };
  const auto found = std::ranges::lower_bound(demand.leaves, egress, {}, egress_of);
  return found != demand.leaves.end() && found->way.egress == egress ? &*found : nullptr;
}

// How many sub-LSPs could stay as they are. None can if one that works must move, as that must be
// made before it is broken.
std::size_t leaves_kept(const Instance& instance, const Demand& demand,
                        const Reconciling& context) {
  std::size_t kept = 0;
  for (const Entry* entry : instance) {
    for (const PackedSubLspRoute& way : entry->second.ways) {
      const Demand::Leaf* wanted = leaf_to(demand, way.egress);
      if (wanted == nullptr && !context.held_back.contains(way.egress)) continue;
      if (wanted != nullptr && wanted->way == way) {
        ++kept;
      } else if (!context.routers.crosses_dead_lane(way.route.unpack())) {
        return 0;
      }
    }
  }
  return kept;
}

// RFC 3209, 4.6.4: a plain LSP is resized or replaced by make-before-break.
bool needs_new_lsp_id(const LspRecord& lsp, const Demand& demand) {
  return lsp.has_failed || lsp.rate != demand.rate;
}

std::size_t size_in_path(const PackedSubLspRoute& way) {
  return 4 + way.egress.bytes().size() + way.route.wire_size();
}

class Reconciler {
 public:
  Reconciler(InstalledState& installed, const Reconciling& context)
      : installed_(installed), context_(context) {
    for (Entry& entry : installed.lsps) {
      const rsvp::LspId id = entry.first.sender.lsp;
      ids_in_use_.insert({entry.second.purpose.head_end, id});
      if (entry.second.stage != Stage::leaving)
        unmatched_[entry.second.purpose][id].push_back(&entry);
    }
  }

  bool set_lsp(const Purpose& purpose, const Demand& demand) {
    const Instance instance = take_best(purpose, demand);
    const auto id = instance.empty() ? new_id(purpose) : instance.front()->first.sender.lsp;
    if (!id) return false;

    std::vector<SubGroup> groups;
    std::set<const Demand::Leaf*> placed;
    for (Entry* entry : instance) keep(*entry, demand, groups, placed);
    for (const Demand::Leaf& leaf : demand.leaves) {
      if (!placed.contains(&leaf)) graft(leaf, name_for(purpose, *id, leaf), groups);
    }
    for (const SubGroup& group : groups) {
      LspRecord& lsp = *group.lsp;
      if (lsp.rate != demand.rate || lsp.role != demand.role) change(lsp);
      if (lsp.stage == Stage::obsolete) change(lsp);
      if (lsp.stage == Stage::adopted) lsp.stage = Stage::unsent;
      lsp.purpose = purpose;
      lsp.rate = demand.rate;
      lsp.role = demand.role;
    }
    return true;
  }

  void retire_the_rest() {
    for (auto& [purpose, instances] : unmatched_) {
      for (auto& [id, instance] : instances) {
        for (Entry* entry : instance) {
          installed_.has_changed |= entry->second.stage == Stage::adopted;
          entry->second.stage = Stage::obsolete;
        }
      }
    }
  }

 private:
  struct SubGroup {
    LspRecord* lsp;
    std::size_t tree = 0;
    std::size_t size = extensions::message_overhead;
  };

  void change(LspRecord& lsp) {
    lsp.stage = Stage::unsent;
    lsp.answers.clear();
    installed_.has_changed = true;
  }

  Instance take_best(const Purpose& purpose, const Demand& demand) {
    const auto known = unmatched_.find(purpose);
    if (known == unmatched_.end()) return {};
    auto& instances = known->second;
    const auto kept = [&](const auto& entry) {
      const bool is_plain = context_.settings.profile == Profile::standard;
      if (is_plain && needs_new_lsp_id(entry.second.front()->second, demand)) return std::size_t{0};
      return leaves_kept(entry.second, demand, context_);
    };
    const auto best = std::ranges::max_element(instances, {}, kept);
    return kept(*best) == 0 ? Instance() : std::move(instances.extract(best).mapped());
  }

  std::optional<rsvp::LspId> new_id(const Purpose& purpose) {
    const auto is_free = [&](rsvp::LspId id) {
      return !ids_in_use_.contains({purpose.head_end, id});
    };
    const auto id = context_.lsp_ids.take(is_free);
    if (id) ids_in_use_.insert({purpose.head_end, *id});
    return id;
  }

  // Prunes one sub-group. Its other sub-LSPs never move to another, which would drop their packets.
  void keep(Entry& entry, const Demand& demand, std::vector<SubGroup>& groups,
            std::set<const Demand::Leaf*>& placed) {
    LspRecord& lsp = entry.second;
    SubGroup group{&lsp};
    std::vector<PackedSubLspRoute> kept;
    for (const PackedSubLspRoute& way : lsp.ways) {
      const Demand::Leaf* leaf = leaf_to(demand, way.egress);
      if (leaf == nullptr || leaf->way != way || !placed.insert(leaf).second) continue;
      group.tree = kept.empty() || group.tree == leaf->tree ? leaf->tree : SIZE_MAX;
      group.size += size_in_path(way);
      kept.push_back(way);
    }
    if (kept.empty()) {
      lsp.stage = Stage::obsolete;
      return;
    }
    if (kept.size() != lsp.ways.size()) change(lsp);
    lsp.ways = std::move(kept);
    groups.push_back(group);
  }

  // RFC 4875, 5.2.1: a new sub-group begins where a Path would pass the MTU.
  void graft(const Demand::Leaf& leaf, LspName name, std::vector<SubGroup>& groups) {
    const std::size_t size = size_in_path(leaf.way);
    auto group = std::ranges::find_if(groups, [&](const SubGroup& candidate) {
      return candidate.tree == leaf.tree &&
             candidate.size + size <= context_.routers.speaker().room();
    });
    if (group == groups.end()) {
      while (installed_.lsps.contains(name)) ++name.sender.sub_group;
      group = groups.insert(group, {&installed_.lsps[name], leaf.tree});
    }
    group->size += size;
    group->lsp->ways.push_back(leaf.way);
    change(*group->lsp);
  }

  [[nodiscard]] LspName name_for(const Purpose& purpose, rsvp::LspId id,
                                 const Demand::Leaf& leaf) const {
    using Kind = rsvp::Sender::Kind;
    const IpAddress& head_end = purpose.head_end;
    const rsvp::Ends ends{context_.vpn, purpose.source, purpose.destination};
    // An ordinary router takes the Path as a transit hop, so there the agent is the sender.
    const bool is_standard = context_.settings.profile == Profile::standard;
    const rsvp::Sender plain{Kind::lsp, is_standard ? context_.settings.session.address : head_end,
                             id};
    switch (purpose.model) {
      case Model::vpn_specific:
        return {extensions::vpn_session(context_.vpn, extensions::zero_like(head_end)),
                {Kind::vpn_specific, head_end, id, purpose.source, head_end, 1}};
      case Model::hose_specific:
        return {extensions::vpn_session(context_.vpn, head_end),
                {Kind::hose_specific, head_end, id, purpose.source, head_end, 1}};
      case Model::sink_tree:
        return {extensions::sink_session(ends, leaf.way.egress), plain};
      case Model::pipe:
        break;
    }
    return {extensions::pipe_session(ends, leaf.way.egress), plain};
  }

  InstalledState& installed_;
  const Reconciling& context_;
  std::map<Purpose, std::map<rsvp::LspId, Instance>> unmatched_;
  std::set<std::pair<IpAddress, rsvp::LspId>> ids_in_use_;
};

}  // namespace

bool LspRecord::is_up() const {
  std::size_t reserved = 0;
  for (const auto& [piece, answer] : answers) reserved += answer.leaves;
  return !has_failed && reserved >= ways.size();
}

Digest digest_of(HoseId hose, const HoseTerms& terms) {
  Digest digest = extensions::mix(hose.value(), static_cast<std::uint64_t>(terms.role) << 16U);
  digest = extensions::mix(digest, terms.sizes.send.kbps());
  return extensions::mix(digest, terms.sizes.receive.kbps());
}

Digest digest_of(const LspName& name, Generation generation) {
  return extensions::mix(extensions::hash_of(name), generation.value());
}

// An LSP starts only where its sender has a hose.
Digest digest_at(const InstalledState& installed, const IpAddress& pe) {
  auto hose = installed.hoses.lower_bound({pe, HoseId()});
  if (hose == installed.hoses.end() || hose->first.pe != pe) return 0;
  Digest digest = 0;
  for (; hose != installed.hoses.end() && hose->first.pe == pe; ++hose) {
    digest += digest_of(hose->first.hose, hose->second.terms);
  }
  for (const auto& [name, lsp] : installed.lsps) {
    if (lsp.purpose.head_end == pe) digest += digest_of(name, lsp.generation);
  }
  return digest;
}

LspIds::LspIds(std::uint64_t seed, bool are_unique)
    : last_(static_cast<std::uint16_t>(seed)), taken_(are_unique ? 1U << 16U : 0) {}

std::optional<rsvp::LspId> LspIds::take(const std::function<bool(rsvp::LspId)>& is_free) {
  for (unsigned tried = 0; tried <= UINT16_MAX; ++tried) {
    ++last_;
    if (last_ == 0 || (!taken_.empty() && taken_[last_]) || !is_free(rsvp::LspId(last_))) continue;
    if (!taken_.empty()) taken_[last_] = true;
    return rsvp::LspId(last_);
  }
  return std::nullopt;
}

void LspIds::give_back(rsvp::LspId id) {
  if (!taken_.empty()) taken_[id.value()] = false;
}

void reconcile_hoses(InstalledState& installed, const std::map<HoseName, HoseTerms>& wanted) {
  for (auto& [name, hose] : installed.hoses) {
    if (wanted.contains(name) || hose.stage == Stage::leaving) continue;
    hose.stage = Stage::obsolete;
    installed.has_changed = true;
  }
  for (const auto& [name, terms] : wanted) {
    const auto [entry, is_new] = installed.hoses.try_emplace(name);
    HoseRecord& hose = entry->second;
    const bool keeps_place = !is_new && hose.stage != Stage::obsolete &&
                             hose.stage != Stage::leaving && hose.terms.role == terms.role;
    const bool keeps_sizes = keeps_place && hose.terms.sizes == terms.sizes;
    // An adopted hose is asked for again, which tells its PE whom to answer.
    const bool is_known =
        keeps_place && hose.stage != Stage::adopted && hose.terms.ce_count == terms.ce_count;
    installed.has_changed |= !keeps_sizes;
    if (keeps_sizes && is_known) continue;
    hose.is_resize = is_known && hose.stage == Stage::held;
    hose.terms = terms;
    hose.stage = Stage::unsent;
  }
}

tl::expected<void, IpAddress> reconcile_lsps(InstalledState& installed,
                                             const std::map<Purpose, Demand>& wanted,
                                             const Reconciling& context) {
  Reconciler reconciler(installed, context);
  for (const auto& [purpose, demand] : wanted) {
    if (!reconciler.set_lsp(purpose, demand)) return tl::unexpected(purpose.head_end);
  }
  reconciler.retire_the_rest();
  return {};
}

std::set<IpAddress> hold_back_new_routes(std::map<Purpose, Demand>& wanted,
                                         const InstalledState& installed,
                                         const std::set<IpAddress>& egresses) {
  std::set<IpAddress> held_back;
  if (egresses.empty()) return held_back;
  std::multimap<Purpose, const PackedSubLspRoute*> old_ways;
  for (const auto& [name, lsp] : installed.lsps) {
    if (lsp.stage == Stage::leaving) continue;
    for (const PackedSubLspRoute& way : lsp.ways) {
      if (egresses.contains(way.egress)) old_ways.emplace(lsp.purpose, &way);
    }
  }
  for (auto& entry : wanted) {
    const auto old = old_ways.equal_range(entry.first);
    std::erase_if(entry.second.leaves, [&](const Demand::Leaf& leaf) {
      const auto is_the_same = [&](const auto& known) { return *known.second == leaf.way; };
      if (!egresses.contains(leaf.way.egress) || std::any_of(old.first, old.second, is_the_same)) {
        return false;
      }
      held_back.insert(leaf.way.egress);
      return true;
    });
  }
  std::erase_if(wanted, [](const auto& entry) { return entry.second.leaves.empty(); });
  return held_back;
}

void stamp(InstalledState& installed, Profile profile) {
  for (auto& [name, lsp] : installed.lsps) {
    if (lsp.stage != Stage::unsent && lsp.stage != Stage::sent) continue;
    lsp.has_failed = false;
    lsp.is_asked_to_move = false;
    if (std::exchange(lsp.generation, installed.generation) == installed.generation) continue;
    lsp.stage = Stage::unsent;
    // A plain Path that has not changed gets no new Resv.
    if (profile == Profile::hose) lsp.answers.clear();
  }
}

}  // namespace hydrant::rsvp_driver
