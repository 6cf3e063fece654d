// Processes the Resv and ResvTear messages that arrive for unmerged LSPs. It follows Byun, 5.2 to
// 5.4, and RFC 4875, 6.
#include <algorithm>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;
using rsvp::Route;

// A flow descriptor that lists no sub-LSPs applies to all of them.
bool is_listed(const rsvp::Flow& flow, const SubLspState& sub_lsp) {
  return flow.leaves.empty() || std::ranges::count(flow.leaves, sub_lsp.requested.egress,
                                                   &rsvp::ResvLeaf::destination) > 0;
}

}  // namespace

bool UnmergedLsps::on_resv_flow(const rsvp::Resv& resv, const rsvp::Flow& flow,
                                const rsvp::Traffic& flowspec, NeighbourId from) {
  Lsp* lsp = lsps_.find({resv.session, *flow.filter});
  if (lsp == nullptr) return false;
  Psb& psb = lsp->second;
  if (std::ranges::none_of(psb.sub_lsps,
                           [&](const SubLspState& sub_lsp) { return leads_to(sub_lsp, from); })) {
    return false;
  }
  const auto refuse = [&](const ErrorSpec& error, const std::vector<IpAddress>& egresses) {
    rsvp::Flow refused{.flowspec = flowspec, .filter = flow.filter};
    // The ResvErr lists the sub-LSPs that were refused (RFC 4875, 11.2).
    if (is_p2mp(*lsp)) {
      for (const IpAddress& egress : egresses) refused.leaves.push_back({egress});
    }
    context_.send(from, rsvp::ResvErr{resv.session, {}, error, resv.style, {refused}});
  };

  // The next hop chooses the reservation style, but cannot change it while anything is reserved. A
  // VPN-specific LSP always has the shared-explicit style, and wildcard-filter is possible only for
  // a merged LSP.
  const bool is_style_fixed =
      lsp->first.sender.kind == rsvp::Sender::Kind::vpn_specific ||
      std::ranges::any_of(psb.sub_lsps, [](const SubLspState& l) { return l.is_reserved; });
  if (resv.style == rsvp::Style::wildcard_filter || (is_style_fixed && resv.style != psb.style)) {
    std::vector<IpAddress> all;
    for (const rsvp::ResvLeaf& listed : flow.leaves) all.push_back(listed.destination);
    refuse(context_.style_conflict_error(psb.style), all);
    return true;
  }
  psb.style = resv.style;

  // The first sub-LSP's recorded route and label are in the flow descriptor itself. The other
  // routes are compressed, and a Resv whose routes cannot be expanded is ignored.
  std::vector<Route> routes{flow.recorded};
  for (std::size_t i = 1; i < flow.leaves.size(); ++i) routes.push_back(flow.leaves[i].recorded);
  if (!extensions::expand(routes)) return true;

  Failures failures;
  for (SubLspState& sub_lsp : psb.sub_lsps) {
    if (!leads_to(sub_lsp, from)) continue;
    const auto listed =
        std::ranges::find(flow.leaves, sub_lsp.requested.egress, &rsvp::ResvLeaf::destination);
    const auto index = listed - flow.leaves.begin();
    if (!is_p2mp(*lsp)) {
      accept_sub_lsp(*lsp, sub_lsp, {flow.label, std::move(routes.front()), flow.state}, flowspec,
                     failures);
    } else if (listed != flow.leaves.end()) {
      const auto label = index == 0 ? flow.label : listed->label;
      accept_sub_lsp(*lsp, sub_lsp, {label, std::move(routes[index]), listed->state}, flowspec,
                     failures);
    } else {
      // A large Resv comes in several pieces. If this piece listed the sub-LSP before and no longer
      // does, the next hop has dropped the sub-LSP's reservation.
      if (sub_lsp.piece_in == resv.piece) release(*lsp, sub_lsp);
      continue;
    }
    sub_lsp.piece_in = resv.piece;
  }
  for (const auto& [cause, egresses] : failures) refuse(cause, egresses);
  send_path_errs(*lsp, failures);
  if (!failures.empty()) {
    // Make the speaker treat the next refresh of this Resv as new, to retry the admission.
    context_.speaker.forget(from, rsvp::ResvTear{.session = resv.session,
                                                 .piece = resv.piece,
                                                 .flows = {{.filter = flow.filter}}});
  } else if (resv.confirm) {
    psb.ensure_optional_state().confirm = resv.confirm;
  }
  if (psb.optional_state || !resv.passed_on.empty()) {
    psb.ensure_optional_state().passed_on = resv.passed_on;
  }
  mark_dirty(*lsp);
  return true;
}

// Checks what a Resv says about one sub-LSP, stores its label and recorded route, and reserves for
// it. An error is added to `failures`, and leaves any existing reservation in place.
void UnmergedLsps::accept_sub_lsp(Lsp& lsp, SubLspState& sub_lsp, const Answer& answer,
                                  const rsvp::Traffic& flowspec, Failures& failures) {
  Psb& psb = lsp.second;
  const auto refuse = [&](ErrorSpec error) {
    if (sub_lsp.is_reserved) error.flags |= ErrorSpec::in_place;
    failures.add(sub_lsp, error);
  };
  if (!is_supported(flowspec)) {
    refuse(context_.unsupported_service_error());
    return;
  }
  if (psb.objects->label_request && !answer.label) {
    failures.add(sub_lsp, context_.routing_problem(rsvp::error_value::unacceptable_label));
    return;
  }
  if (context_.is_loop(answer.recorded)) {
    failures.add(sub_lsp, context_.routing_problem(rsvp::error_value::routing_loop));
    return;
  }
  sub_lsp.rsb.out_label = answer.label.value_or(rsvp::Label());
  sub_lsp.set_recorded(answer.recorded);
  ++context_.revision;
  // A Resv of another generation answers an earlier Path, so wait for the answer to the latest one.
  if (answer.state && answer.state->generation != psb.generation) return;

  const ReceiveRate receive = answer.state
                                  ? ReceiveRate{answer.state->receive_total}
                                  : ReceiveRate{.rate = flowspec.bandwidth(), .is_summed = true};
  if (const auto error = reserve(lsp, sub_lsp, receive)) {
    refuse(*error);
    return;
  }
  psb.set_service(sub_lsp, ServiceParameters::of(flowspec));
}

void UnmergedLsps::on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from) {
  for (const rsvp::Flow& flow : tear.flows) {
    Lsp* lsp = flow.filter ? lsps_.find({tear.session, *flow.filter}) : nullptr;
    if (lsp == nullptr) continue;
    for (SubLspState& sub_lsp : lsp->second.sub_lsps) {
      const bool is_torn =
          flow.leaves.empty() ? sub_lsp.piece_in == tear.piece : is_listed(flow, sub_lsp);
      if (!is_torn || !leads_to(sub_lsp, from)) continue;
      release(*lsp, sub_lsp);
      sub_lsp.has_failed = true;
    }
    // The speaker keeps its state for a Resv when a ResvTear names individual sub-LSPs. It must be
    // told to drop that state once the last reserved sub-LSP is gone.
    const auto is_left = [&](const SubLspState& sub_lsp) {
      return sub_lsp.is_reserved && leads_to(sub_lsp, from);
    };
    if (!flow.leaves.empty() && std::ranges::none_of(lsp->second.sub_lsps, is_left)) {
      context_.speaker.forget(from, rsvp::ResvTear{.session = tear.session,
                                                   .piece = tear.piece,
                                                   .flows = {{.filter = flow.filter}}});
    }
    mark_dirty(*lsp);
  }
}

std::vector<NeighbourId> UnmergedLsps::downstream_of(const rsvp::Session& session,
                                                     const rsvp::Flow& flow,
                                                     NeighbourId from) const {
  const Lsp* lsp = find(LspName{session, *flow.filter});
  if (lsp == nullptr || lsp->second.upstream != from) return {};
  std::vector<NeighbourId> neighbours = downstream_neighbours(lsp->second);
  std::erase_if(neighbours, [&](NeighbourId neighbour) {
    return std::ranges::none_of(lsp->second.sub_lsps, [&](const SubLspState& sub_lsp) {
      return leads_to(sub_lsp, neighbour) && sub_lsp.is_reserved && is_listed(flow, sub_lsp);
    });
  });
  return neighbours;
}

}  // namespace hydrant::router
