#include "southbound/network/router/unmerged_lsps.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;

}  // namespace

void UnmergedLsps::Failures::add(SubLspState& sub_lsp, const ErrorSpec& error) {
  sub_lsp.has_failed = true;
  auto cause = std::ranges::find(causes_, error, [](const auto& known) { return known.first; });
  if (cause == causes_.end()) cause = causes_.insert(cause, {error, {}});
  cause->second.push_back(sub_lsp.requested.egress);
}

bool UnmergedLsps::leads_to(const SubLspState& sub_lsp, NeighbourId neighbour) const {
  return sub_lsp.disposition == Disposition::transit &&
         context_.interfaces.neighbour_on(sub_lsp.lane) == neighbour;
}

std::vector<NeighbourId> UnmergedLsps::downstream_neighbours(const Psb& psb) const {
  std::vector<NeighbourId> neighbours;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (sub_lsp.disposition != Disposition::transit) continue;
    const NeighbourId neighbour = context_.interfaces.neighbour_on(sub_lsp.lane);
    if (std::ranges::count(neighbours, neighbour) == 0) neighbours.push_back(neighbour);
  }
  return neighbours;
}

void UnmergedLsps::update_head_end_lsps(const Lsp& lsp, bool is_up) {
  const Psb& psb = lsp.second;
  if (!psb.is_head_end || !psb.ends || psb.generation == no_generation) return;
  context_.head_ends.set(psb.ends->vpn, lsp.first, {psb.upstream, psb.generation, is_up});
}

void UnmergedLsps::on_links_changed() {
  const auto is_affected = [this](const SubLspState& sub_lsp) {
    return sub_lsp.disposition == Disposition::blocked ||
           (sub_lsp.disposition == Disposition::transit &&
            !context_.interfaces.is_up(sub_lsp.lane));
  };
  for (Lsp* entry : lsps_.entries()) {
    Lsp& lsp = *entry;
    if (!context_.is_reachable(lsp.second.upstream)) {
      context_.speaker.forget(lsp.second.upstream, rsvp::tear_of(path_without_sub_lsps(lsp)));
      remove(lsp, {});
    } else if (is_bidirectional(lsp) || std::ranges::any_of(lsp.second.sub_lsps, is_affected)) {
      signal_downstream(lsp, downstream_neighbours(lsp.second));
    }
  }
}

void UnmergedLsps::on_hoses_changed(const std::unordered_set<VpnId>& vpns) {
  for (Lsp* lsp : lsps_.entries()) {
    const Psb& psb = lsp->second;
    if (psb.ends && vpns.contains(psb.ends->vpn)) {
      signal_downstream(*lsp, downstream_neighbours(psb));
    }
  }
}

void UnmergedLsps::on_teardown_finished(const LspName& owner) {
  if (Lsp* lsp = lsps_.find(owner)) mark_dirty(*lsp);
}

StateCount UnmergedLsps::count_states() const {
  StateCount count{.paths = lsps_.size()};
  // The distinct lanes on which an LSP is reserved. An empty entry stands for the egress.
  std::vector<std::optional<LaneIndex>> lanes;
  for (const Lsp* lsp : lsps_.entries()) {
    lanes.clear();
    for (const SubLspState& sub_lsp : lsp->second.sub_lsps) {
      const auto out =
          sub_lsp.disposition == Disposition::transit ? std::optional(sub_lsp.lane) : std::nullopt;
      if (sub_lsp.is_reserved && std::ranges::count(lanes, out) == 0) lanes.push_back(out);
    }
    count.resvs += lanes.size();
  }
  return count;
}

void UnmergedLsps::add_label_entries(LabelTable& table) const {
  for (const Lsp* entry : lsps_.entries()) {
    const Lsp& lsp = *entry;
    const Psb& psb = lsp.second;
    if (!psb.objects->label_request) continue;
    for (const SubLspState& sub_lsp : psb.sub_lsps) {
      if (!sub_lsp.is_reserved) continue;
      if (sub_lsp.disposition == Disposition::egress) {
        if (!psb.is_head_end) table.pops.push_back(pop_of(sub_lsp.rsb.in_label, psb.ends));
        continue;
      }
      const OutSegment out =
          context_.out_segment(sub_lsp.lane, sub_lsp.rsb.out_label, group_of(lsp));
      if (!psb.is_head_end) {
        table.swaps.push_back({sub_lsp.rsb.in_label, out});
      } else if (psb.ends) {
        table.pushes.push_back({*psb.ends, sub_lsp.requested.egress, sub_lsp.rsb.generation, out});
      }
    }
    if (psb.optional_state && psb.optional_state->reverse_in) add_reverse_label_entry(lsp, table);
  }
}

void UnmergedLsps::add_reverse_label_entry(const Lsp& lsp, LabelTable& table) const {
  const OptionalState& optional_state = *lsp.second.optional_state;
  if (!optional_state.reverse_lane) {
    table.pops.push_back({*optional_state.reverse_in});
    return;
  }
  const rsvp::Label out = *lsp.second.objects->senders.front().upstream_label;
  table.swaps.push_back(
      {*optional_state.reverse_in,
       context_.out_segment(*optional_state.reverse_lane, out, reverse_group_of(lsp))});
}

}  // namespace hydrant::router
