// PathTear and PathErr for unmerged LSPs (RFC 2205, 3.1.5 and 3.1.7; RFC 4875, 7 and 11).
#include <algorithm>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::optional_generation;
using extensions::SubLspRoute;
using rsvp::ErrorSpec;

// A message that lists no sub-LSPs applies to all of them.
bool is_listed(const std::vector<rsvp::PathLeaf>& named, const SubLspState& sub_lsp) {
  return named.empty() || std::ranges::find(named, sub_lsp.requested.egress,
                                            &rsvp::PathLeaf::destination) != named.end();
}

}  // namespace

// A PathTear is ignored unless it comes from the previous hop (RFC 2205, 3.1.5). The exception is
// at the head-end, where an agent may tear down what another agent has signalled.
void UnmergedLsps::on_path_tear(const rsvp::PathTear& tear, NeighbourId from) {
  Lsp* lsp = lsps_.find(extensions::name_of(tear));
  if (lsp == nullptr) return;
  Psb& psb = lsp->second;
  const bool is_successor = psb.is_head_end && context_.may_be_agent(from) && tear.generation &&
                            *tear.generation >= psb.generation;
  if (psb.upstream != from && !is_successor) return;

  std::vector<SubLspRoute> kept;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (!is_listed(tear.leaves, sub_lsp)) kept.push_back(sub_lsp.requested.unpack());
  }
  if (kept.empty()) {
    context_.speaker.forget(psb.upstream, rsvp::tear_of(path_without_sub_lsps(*lsp)));
    remove(*lsp, tear);
    return;
  }
  const std::vector<NeighbourId> neighbours_before = downstream_neighbours(psb);
  graft_and_prune(*lsp, kept);
  signal_downstream(*lsp, neighbours_before);
}

// Tears down every branch, releases the reservations and deletes the PSB. The PathTears that it
// sends copy the generation and the unknown objects of `cause`.
void UnmergedLsps::remove(Lsp& lsp, const rsvp::PathTear& cause) {
  Psb& psb = lsp.second;
  for (const NeighbourId neighbour : downstream_neighbours(psb)) {
    send_path_tear(lsp, neighbour, cause);
  }
  for (SubLspState& sub_lsp : psb.sub_lsps) release(lsp, sub_lsp);
  reserve_reverse(lsp, std::nullopt);
  if (psb.is_head_end && psb.ends) context_.head_ends.remove(psb.ends->vpn, lsp.first);
  lsps_.erase(lsp);
}

void UnmergedLsps::send_path_tear(const Lsp& lsp, NeighbourId to, const rsvp::PathTear& cause) {
  rsvp::PathTear tear = rsvp::tear_of(path_without_sub_lsps(lsp));
  tear.hop = {.handle = context_.speaker.neighbour(to).interface.value()};
  tear.generation = cause.generation;
  tear.passed_on = cause.passed_on;
  context_.tear_down(lsp.first, to, std::move(tear));
}

// Marks the sub-LSPs that the error concerns as failed, and forwards it upstream. An error about
// another generation is dropped.
void UnmergedLsps::on_path_err(const rsvp::PathErr& error, NeighbourId from) {
  Lsp* lsp = lsps_.find(extensions::name_of(error));
  if (lsp == nullptr) return;
  Psb& psb = lsp->second;
  if (error.generation.value_or(psb.generation) != psb.generation) return;

  bool is_relevant = false;
  for (SubLspState& sub_lsp : psb.sub_lsps) {
    if (!leads_to(sub_lsp, from) || !is_listed(error.leaves, sub_lsp)) continue;
    is_relevant = true;
    if (error.error.code != rsvp::ErrorCode::notify) sub_lsp.has_failed = true;
    if ((error.error.flags & ErrorSpec::path_state_removed) != 0) release(*lsp, sub_lsp);
  }
  if (!is_relevant) return;
  rsvp::PathErr onward = error;
  // This router keeps its path state, so it must not tell upstream that the state is removed.
  onward.error.flags &= ~ErrorSpec::path_state_removed;
  onward.generation = optional_generation(psb.generation);
  context_.send_error_upstream(psb.upstream, std::move(onward), ends_if_head_end(*lsp));
  mark_dirty(*lsp);
}

void UnmergedLsps::send_path_errs(const Lsp& lsp, const Failures& failures) {
  for (const auto& [cause, egresses] : failures) {
    rsvp::PathErr error{.session = lsp.first.session,
                        .error = cause,
                        .generation = optional_generation(lsp.second.generation),
                        .senders = rsvp::tear_of(path_without_sub_lsps(lsp)).senders};
    // Only a ResvErr may have the InPlace flag (RFC 2205, A.5).
    error.error.flags &= ~ErrorSpec::in_place;
    if (error.session.kind == rsvp::Session::Kind::p2mp) {
      for (const IpAddress& egress : egresses) error.leaves.push_back({egress});
    }
    context_.send_error_upstream(lsp.second.upstream, std::move(error), ends_if_head_end(lsp));
  }
}

}  // namespace hydrant::router
