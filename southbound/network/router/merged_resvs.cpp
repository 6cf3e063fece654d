// Resv processing and admission for merged LSPs, and the Resv for each previous hop (Yasukawa, 3.5
// and 3.6).
#include <algorithm>

#include "southbound/network/router/merged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::hash_of;
using rsvp::ErrorSpec;
using rsvp::Sender;
using rsvp::Style;

std::optional<Sender> first_filter(const auto& message) {
  return message.flows.empty() ? std::nullopt : message.flows.front().filter;
}

}  // namespace

// All senders of a merged LSP share a reservation, except in the fixed-filter style.
SharingGroup MergedLsps::group_of(const MergedLsp& lsp, const Sender& sender) {
  SharingGroup group{lsp.name.session};
  if (lsp.ends) group.destination = lsp.ends->destination;
  if (lsp.style != Style::fixed_filter) return group;
  group.sender = sender.address;
  group.lsp = sender.lsp;
  return group;
}

// Records what the Resv offers each sender. Admission control runs later, in `update`. A sender for
// which the Resv has no label loses its reservation.
bool MergedLsps::on_resv(const rsvp::Resv& resv, NeighbourId from) {
  const auto [lsp, downstream] = find_downstream_path(resv.session, first_filter(resv), from);
  if (lsp == nullptr) return false;
  if (resv.style != lsp->style) {
    const auto error = context_.style_conflict_error(lsp->style);
    context_.send(from, rsvp::ResvErr{resv.session, {}, error, resv.style, {resv.flows.front()}});
    return true;
  }
  downstream->is_answered = true;
  mark_dirty(*lsp);
  for (const rsvp::Flow& flow : resv.flows) {
    if (!flow.flowspec || is_supported(*flow.flowspec)) continue;
    refuse_service(*lsp, *downstream, flow);
    return true;
  }

  std::map<Sender, Answer> answers;
  Answer answer{.resv_id = extensions::hash_of(*downstream->name)};
  for (const rsvp::Flow& flow : resv.flows) {
    if (flow.flowspec) {
      answer.flowspec = flow.flowspec->bandwidth();
      answer.service = ServiceParameters::of(*flow.flowspec);
    }
    if (!flow.recorded.empty()) lsp->recorded = flow.recorded;
    if (!flow.label) continue;
    answer.leaf_state = flow.state;
    lsp->out_label = *flow.label;
    answers[flow.filter.value_or(*downstream->name)] = answer;
  }
  const bool is_wildcard = lsp->style == Style::wildcard_filter;
  if (is_wildcard) lsp->wildcard = answers.empty() ? std::nullopt : std::optional(answer);
  for (const Sender& sender : downstream->senders) {
    SenderState& state = lsp->senders.at(sender);
    const auto found = is_wildcard ? answers.begin() : answers.find(sender);
    if (found == answers.end()) {
      release(*lsp, sender, state);
    } else {
      state.answer = found->second;
      state.is_refused = false;
    }
  }
  return true;
}

// Refuses a Resv that asks for an unsupported service. The senders of a downstream Path share one
// label, so all of them get the error. They keep their existing reservations.
void MergedLsps::refuse_service(const MergedLsp& lsp, const DownstreamPath& downstream,
                                const rsvp::Flow& flow) {
  ErrorSpec error = context_.unsupported_service_error();
  const auto is_in_downstream_path = [&downstream](const Sender& sender) {
    return std::ranges::count(downstream.senders, sender) > 0;
  };
  for (const UpstreamPath* upstream : lsp.upstream_paths) {
    send_path_err(*upstream, error, is_in_downstream_path);
  }

  const auto has_reservation = [&lsp](const Sender& sender) {
    return lsp.senders.at(sender).reservation.has_value();
  };
  if (std::ranges::any_of(downstream.senders, has_reservation)) error.flags |= ErrorSpec::in_place;
  context_.send(context_.interfaces.neighbour_on(*lsp.lane),
                rsvp::ResvErr{lsp.name.session, {}, error, lsp.style, {flow}});
}

void MergedLsps::on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from) {
  const auto [lsp, downstream] = find_downstream_path(tear.session, first_filter(tear), from);
  if (lsp == nullptr) return;
  lsp->wildcard.reset();
  for (const Sender& sender : downstream->senders) release(*lsp, sender, lsp->senders.at(sender));
  mark_dirty(*lsp);
}

// Admits each sender separately, so that one that does not fit leaves the others unaffected. The
// LSP has an incoming label for as long as it has a reservation and a Path from another router.
void MergedLsps::admit_all(MergedLsp& lsp) {
  bool needs_label = false;
  for (const UpstreamPath* upstream : lsp.upstream_paths) needs_label |= !upstream->is_head_end;

  for (auto& entry : lsp.senders) {
    const Sender& sender = entry.first;
    SenderState& state = entry.second;
    if (lsp.wildcard) state.answer = lsp.wildcard;
    std::optional<ErrorSpec> error;
    if (!lsp.lane) error = answer_at_egress(lsp, state);
    if (!error && state.answer && needs_label && !lsp.in_label) {
      lsp.in_label = context_.labels.allocate();
      if (!lsp.in_label) {
        error = context_.routing_problem(rsvp::error_value::label_allocation_failure);
      }
    }
    if (!error && state.answer) error = admit(lsp, sender, state);
    if (!error || state.is_refused) continue;
    state.is_refused = true;

    for (const UpstreamPath* upstream : lsp.upstream_paths) {
      send_path_err(*upstream, *error, [&sender](const Sender& other) { return other == sender; });
    }
    if (!lsp.lane) continue;
    if (state.reservation) error->flags |= ErrorSpec::in_place;
    const rsvp::Flow refused{rsvp::Traffic::of(state.request.rate), sender};
    context_.send(context_.interfaces.neighbour_on(*lsp.lane),
                  rsvp::ResvErr{lsp.name.session, {}, *error, lsp.style, {refused}});
  }
  const auto is_reserved = [](const auto& entry) { return entry.second.reservation.has_value(); };
  if (lsp.in_label && (!needs_label || std::ranges::none_of(lsp.senders, is_reserved))) {
    context_.labels.release(*lsp.in_label);
    lsp.in_label.reset();
  }
}

// Sets a sender's answer at the egress, where no Resv arrives (Yasukawa, 3.5). A sink tree is
// limited by its receiver's hose, and any other LSP gets the rate that it asks for.
std::optional<ErrorSpec> MergedLsps::answer_at_egress(const MergedLsp& lsp, SenderState& state) {
  if (!lsp.ends) {
    // In the shared-explicit style, each sender's answer gets a `resv_id` of its own, so that
    // admission control adds up their rates.
    const bool adds_up = lsp.style == Style::shared_explicit;
    state.answer = {state.request.rate, adds_up ? hash_of(state.descriptor->sender) : 0};
    return std::nullopt;
  }
  const Generation generation = state.request.generation;
  const auto total = context_.hoses.receive_total(*lsp.ends, SiteRole::hub, generation);
  if (!total) return context_.error(total.error());
  if (const std::optional<Bandwidth>& receive = *total) {
    state.answer =
        Answer{.flowspec = *receive, .leaf_state = rsvp::LeafState{generation, *receive}};
  }
  return std::nullopt;
}

// Runs admission control for one sender that has an answer. If the answer does not cover the
// sender's latest request, nothing changes and no error is returned, because a newer Resv is still
// to come.
std::optional<ErrorSpec> MergedLsps::admit(MergedLsp& lsp, const Sender& sender,
                                           SenderState& state) {
  const rsvp::MergedSender& request = state.request;
  const Answer& answer = *state.answer;
  const bool has_hose = request.hose != HoseId();
  SenderReservation reservation{
      {.sender = has_hose ? sender_id(sender.address, request.hose) : hash_of(sender),
       .send = request.rate},
      request.generation,
      answer.service};
  if (lsp.style == Style::wildcard_filter) {
    if (answer.flowspec < request.rate) return std::nullopt;
    reservation.contribution.receive = request.rate;
  } else if (answer.leaf_state) {
    if (answer.leaf_state->generation != request.generation) return std::nullopt;
    reservation.contribution.receive = answer.leaf_state->receive_total;
    reservation.is_exact = true;
  } else {
    reservation.contribution.egress = answer.resv_id;
    reservation.contribution.receive = answer.flowspec;
  }

  if (lsp.lane) {
    Lane& lane = context_.interfaces[*lsp.lane];
    const auto before =
        state.reservation ? std::optional(state.reservation->contribution) : std::nullopt;
    if (!lane.reservations.admit(group_of(lsp, sender), before, reservation.contribution,
                                 lane.config.capacity)) {
      return context_.full_lane_error(*lsp.lane, lsp.ends.has_value());
    }
  }
  state.reservation = reservation;
  return std::nullopt;
}

void MergedLsps::release(MergedLsp& lsp, const Sender& sender, SenderState& state) {
  if (state.reservation && lsp.lane) {
    context_.interfaces[*lsp.lane].reservations.replace(group_of(lsp, sender),
                                                        state.reservation->contribution, {});
  }
  state.reservation.reset();
  state.answer.reset();
}

// Sends the Resv for one upstream Path, or a ResvTear if its last reservation has gone.
void MergedLsps::send_resv(MergedLsp& lsp, UpstreamPath& upstream) {
  const rsvp::Path& path = upstream.path;
  const auto label = upstream.is_head_end ? implicit_null : lsp.in_label;
  rsvp::Resv resv = resv_of(lsp, upstream, label);
  const bool holds_any =
      std::ranges::any_of(resv.flows, [](const auto& f) { return f.label.has_value(); });
  if (holds_any) {
    context_.send(upstream.previous_hop, std::move(resv));
  } else if (upstream.is_answered) {
    context_.send(upstream.previous_hop, rsvp::tear_of(resv));
  }
  upstream.is_answered = holds_any;

  if (upstream.is_head_end && path.ends && path.generation) {
    const bool is_up = lsp.senders.at(path.senders.front().sender).is_satisfied();
    context_.head_ends.set(path.ends->vpn, extensions::name_of(path),
                           {upstream.previous_hop, *path.generation, is_up});
  }
}

// Builds the Resv for one upstream Path, which lists the senders that are reserved. The Path's
// first sender identifies the Resv, so it is always listed, without a label if it is not reserved.
rsvp::Resv MergedLsps::resv_of(const MergedLsp& lsp, const UpstreamPath& upstream,
                               std::optional<rsvp::Label> label) const {
  const rsvp::Path& path = upstream.path;
  rsvp::Resv resv{.session = path.session, .hop = resv_hop_for(path), .style = lsp.style};
  SharedReservation shared;
  ServiceParameters service;
  for (const rsvp::SenderDescriptor& descriptor : path.senders) {
    const auto& reservation = lsp.senders.at(descriptor.sender).reservation;
    const bool is_reserved = reservation && label;
    if (!is_reserved && !resv.flows.empty()) continue;
    rsvp::Flow& flow = resv.flows.emplace_back(rsvp::Flow{.filter = descriptor.sender});
    if (lsp.style == Style::fixed_filter) {
      const Bandwidth own =
          reservation ? std::min(reservation->contribution.send, reservation->contribution.receive)
                      : Bandwidth();
      flow.flowspec =
          flowspec_for(descriptor, own, reservation ? reservation->service : ServiceParameters());
    }
    if (!is_reserved) continue;
    shared.add(reservation->contribution);
    service.merge(reservation->service);
    flow.label = label;
    flow.is_generalized = is_generalized(path);
    if (reservation->is_exact) {
      flow.state = {reservation->generation, reservation->contribution.receive};
    }
  }

  rsvp::Flow& first = resv.flows.front();
  if (!first.flowspec) {
    first.flowspec = flowspec_for(path.senders.front(), shared.bandwidth(), service);
  }
  if (!path.senders.front().recorded.empty() || records_resources(path)) {
    first.recorded =
        context_.record_route_in_resv(path, upstream.previous_hop, label, lsp.recorded);
  }
  return resv;
}

}  // namespace hydrant::router
