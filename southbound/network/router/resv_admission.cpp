// Reserves and releases the label and the bandwidth of a sub-LSP of an unmerged LSP.
#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;

}  // namespace

// Creates or updates a sub-LSP's reservation state block (RSB). It allocates an incoming label if
// the sub-LSP has none, and runs admission control on the outgoing lane. If either fails, the RSB
// stays as it was.
std::optional<ErrorSpec> UnmergedLsps::reserve(Lsp& lsp, SubLspState& sub_lsp,
                                               ReceiveRate receive) {
  const Psb& psb = lsp.second;
  rsvp::Label in = sub_lsp.rsb.in_label;
  if (!sub_lsp.is_reserved) {
    const bool needs_label = psb.objects->label_request && !psb.is_head_end;
    const auto label =
        needs_label ? context_.labels.allocate(psb.objects->label_set) : implicit_null;
    if (!label) {
      return context_.routing_problem(psb.objects->label_set.empty()
                                          ? rsvp::error_value::label_allocation_failure
                                          : rsvp::error_value::bad_label_set);
    }
    in = *label;
  }

  const auto before = contribution_of(lsp, sub_lsp);
  const Contribution after = make_contribution(lsp, sub_lsp, psb.rate, receive);
  if (sub_lsp.disposition == Disposition::transit) {
    Lane& lane = context_.interfaces[sub_lsp.lane];
    if (!lane.reservations.admit(group_of(lsp), before, after, lane.config.capacity)) {
      if (!sub_lsp.is_reserved) context_.labels.release(in);
      return context_.full_lane_error(sub_lsp.lane, psb.ends.has_value());
    }
  }
  update_inbound(lsp, before, after);
  if (!sub_lsp.is_reserved) sub_lsp.piece_out = piece_for(psb, sub_lsp);
  sub_lsp.rsb.in_label = in;
  sub_lsp.rsb.send = psb.rate;
  sub_lsp.rsb.receive = receive.rate;
  sub_lsp.is_summed = receive.is_summed;
  sub_lsp.rsb.generation = psb.generation;
  sub_lsp.is_reserved = true;
  sub_lsp.has_failed = false;
  ++context_.revision;
  return std::nullopt;
}

void UnmergedLsps::release(Lsp& lsp, SubLspState& sub_lsp) {
  const auto contribution = contribution_of(lsp, sub_lsp);
  if (!contribution) return;
  if (sub_lsp.disposition == Disposition::transit) {
    context_.interfaces[sub_lsp.lane].reservations.replace(group_of(lsp), contribution,
                                                           std::nullopt);
  }
  update_inbound(lsp, contribution, std::nullopt);
  context_.labels.release(sub_lsp.rsb.in_label);
  sub_lsp.is_reserved = false;
  sub_lsp.set_recorded({});
  lsp.second.set_service(sub_lsp, ServiceParameters());
  ++context_.revision;
}

// Returns what the sub-LSP currently contributes to its group, or nothing if it is not reserved.
std::optional<Contribution> UnmergedLsps::contribution_of(const Lsp& lsp,
                                                          const SubLspState& sub_lsp) const {
  if (!sub_lsp.is_reserved) return std::nullopt;
  return make_contribution(lsp, sub_lsp, sub_lsp.rsb.send,
                           {sub_lsp.rsb.receive, sub_lsp.is_summed});
}

Contribution UnmergedLsps::make_contribution(const Lsp& lsp, const SubLspState& sub_lsp,
                                             Bandwidth send, ReceiveRate receive) const {
  const HoseId hose = lsp.second.ends ? lsp.second.ends->source : HoseId();
  // If `is_summed` is set, the receive rate is the total for all the egresses behind the next hop.
  // They count as a single egress, so that the sum is added only once.
  const bool stands_for_branch = receive.is_summed && is_p2mp(lsp);
  return Contribution{.sender = sender_id(lsp.first.sender.address, hose),
                      .egress = stands_for_branch
                                    ? context_.interfaces.neighbour_on(sub_lsp.lane).value()
                                    : extensions::hash_of(sub_lsp.requested.egress),
                      .send = send,
                      .receive = receive.rate};
}

void UnmergedLsps::update_inbound(const Lsp& lsp, const std::optional<Contribution>& before,
                                  const std::optional<Contribution>& after) {
  if (lsp.first.sender.kind != rsvp::Sender::Kind::vpn_specific || lsp.second.is_head_end) return;
  const std::size_t upstream = lsp.second.upstream.value();
  if (upstream >= inbound_.size()) inbound_.resize(upstream + 1);
  inbound_[upstream].replace(group_of(lsp), before, after);
}

// Reserves the upstream direction of a bidirectional LSP, which happens as the Path passes (RFC
// 3473, 3.1). If `rate` is empty, it releases that direction's reservation and label.
std::optional<ErrorSpec> UnmergedLsps::reserve_reverse(Lsp& lsp, std::optional<Bandwidth> rate) {
  Psb& psb = lsp.second;
  if (!rate && !psb.optional_state) return std::nullopt;
  OptionalState& optional_state = psb.ensure_optional_state();
  const SharingGroup group = reverse_group_of(lsp);
  const auto contribution = [](Bandwidth size) {
    return Contribution{.send = size, .receive = size};
  };
  if (optional_state.reverse_lane) {
    Lane& reserved_lane = context_.interfaces[*optional_state.reverse_lane];
    reserved_lane.reservations.replace(group, contribution(optional_state.reverse_rate),
                                       std::nullopt);
    optional_state.reverse_lane.reset();
  }
  if (!rate && optional_state.reverse_in) {
    context_.labels.release(*optional_state.reverse_in);
    optional_state.reverse_in.reset();
  }
  ++context_.revision;

  const auto interface = context_.interface_of(psb.upstream);
  if (!rate || !interface) return std::nullopt;
  const LaneIndex index = context_.lane_named_in(*interface, psb.objects->hop, true)
                              .value_or(context_.interfaces.choose_lane(*interface, group, *rate));
  Lane& lane = context_.interfaces[index];
  if (!lane.reservations.admit(group, std::nullopt, contribution(*rate), lane.config.capacity)) {
    return context_.full_lane_error(index, false);
  }
  optional_state.reverse_lane = index;
  optional_state.reverse_rate = *rate;
  return std::nullopt;
}

}  // namespace hydrant::router
