// Reservations of LSPs that are not merged: Byun, 5.2 to 5.4; RFC 4875, 6.
#include <algorithm>
#include <array>
#include <bit>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;
using rsvp::Route;
using Disposition = SubLspState::Disposition;

// RFC 4875, 6.2.1: a Resv waits this long for the other branches, so that one goes up and not many.
constexpr std::chrono::milliseconds hold_time{500};

constexpr std::uint8_t max_pieces = 32;
constexpr std::size_t descriptor_size = 104;  // at most, with this router's part of the route

bool is_p2mp(const Lsp& lsp) {
  return lsp.first.session.kind == rsvp::Session::Kind::p2mp;
}

bool is_listed(const rsvp::Flow& flow, const SubLspState& sub_lsp) {
  return flow.leaves.empty() || std::ranges::count(flow.leaves, sub_lsp.requested.egress,
                                                   &rsvp::ResvLeaf::destination) > 0;
}

std::size_t size_in_resv(const SubLspState& sub_lsp) {
  return descriptor_size + sub_lsp.recorded_size();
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
    // RFC 4875, 11.2.
    if (is_p2mp(*lsp)) {
      for (const IpAddress& egress : egresses) refused.leaves.push_back({egress});
    }
    context_.send(from, rsvp::ResvErr{resv.session, {}, error, resv.style, {refused}});
  };

  const bool is_style_fixed =
      lsp->first.sender.kind == rsvp::Sender::Kind::vpn_specific ||
      std::ranges::any_of(psb.sub_lsps, [](const SubLspState& l) { return l.is_reserved; });
  if (resv.style == rsvp::Style::wildcard_filter || (is_style_fixed && resv.style != psb.style)) {
    std::vector<IpAddress> all;
    for (const rsvp::ResvLeaf& sub_lsp : flow.leaves) all.push_back(sub_lsp.destination);
    refuse(context_.style_conflict_error(psb.style), all);
    return true;
  }
  psb.style = resv.style;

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
      if (sub_lsp.piece_in == resv.piece) release(*lsp, sub_lsp);
      continue;
    }
    sub_lsp.piece_in = resv.piece;
  }
  for (const auto& [cause, egresses] : failures) refuse(cause, egresses);
  send_path_errs(*lsp, failures);
  if (failures.begin() != failures.end()) {
    // Its next refresh may fit.
    context_.speaker.forget(from, rsvp::ResvTear{.session = resv.session,
                                                 .piece = resv.piece,
                                                 .flows = {{.filter = flow.filter}}});
  } else if (resv.confirm) {
    psb.obtain_rare().confirm = resv.confirm;
  }
  if (psb.rare || !resv.passed_on.empty()) psb.obtain_rare().passed_on = resv.passed_on;
  mark_dirty(*lsp);
  return true;
}

void UnmergedLsps::accept_sub_lsp(Lsp& lsp, SubLspState& sub_lsp, const Answer& answer,
                                  const rsvp::Traffic& flowspec, Failures& failures) {
  Psb& psb = lsp.second;
  const auto refuse = [&](ErrorSpec error) {
    if (sub_lsp.is_reserved) error.flags |= ErrorSpec::in_place;
    failures.add(sub_lsp, error);
  };
  if (!is_supported(flowspec)) return refuse(context_.unsupported_service_error());
  if (psb.objects->label_request && !answer.label) {
    return failures.add(sub_lsp, context_.routing_problem(rsvp::error_value::unacceptable_label));
  }
  if (context_.is_loop(answer.recorded)) {
    return failures.add(sub_lsp, context_.routing_problem(rsvp::error_value::routing_loop));
  }
  sub_lsp.rsb.out_label = answer.label.value_or(rsvp::Label());
  sub_lsp.set_recorded(answer.recorded);
  ++context_.revision;
  // It answers an earlier Path, and the answer to the present one is still to come.
  if (answer.state && answer.state->generation != psb.generation) return;

  const ReceiveRate receive = answer.state ? ReceiveRate{answer.state->receive_total}
                                           : ReceiveRate{flowspec.bandwidth(), true};
  if (const auto error = reserve(lsp, sub_lsp, receive)) return refuse(*error);
  psb.set_service(sub_lsp, ServiceParameters::of(flowspec));
}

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
    if (!lane.reservations.replace(group_of(lsp), before, after, lane.config.capacity)) {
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

std::optional<Contribution> UnmergedLsps::contribution_of(const Lsp& lsp,
                                                          const SubLspState& sub_lsp) const {
  if (!sub_lsp.is_reserved) return std::nullopt;
  return make_contribution(lsp, sub_lsp, sub_lsp.rsb.send,
                           {sub_lsp.rsb.receive, sub_lsp.is_summed});
}

Contribution UnmergedLsps::make_contribution(const Lsp& lsp, const SubLspState& sub_lsp,
                                             Bandwidth send, ReceiveRate receive) const {
  const HoseId hose = lsp.second.ends ? lsp.second.ends->source : HoseId();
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

// A sub-LSP keeps its piece for as long as it is reserved. If it moved, the pieces could pass each
// other on the way, and it would be missing from both.
std::uint8_t UnmergedLsps::piece_for(const Psb& psb, const SubLspState& sub_lsp) const {
  std::array<std::size_t, max_pieces> sizes{};
  for (const SubLspState& other : psb.sub_lsps) {
    if (other.is_reserved) sizes[other.piece_out] += size_in_resv(other);
  }
  const std::size_t needed = extensions::message_overhead + size_in_resv(sub_lsp);
  const auto has_room = [&](std::size_t size) {
    return size == 0 || size + needed <= context_.speaker.room();
  };
  return std::find_if(sizes.begin(), sizes.end() - 1, has_room) - sizes.begin();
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
    // A tear that names sub-LSPs ends nothing at the speaker.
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

void UnmergedLsps::mark_dirty(Lsp& lsp) {
  if (!lsp.second.is_dirty) dirty_.push_back(lsp.first);
  lsp.second.is_dirty = true;
}

void UnmergedLsps::flush() {
  for (; !held_.empty() && held_.front().first <= context_.now; held_.pop_front()) {
    Lsp* lsp = lsps_.find(held_.front().second);
    if (lsp == nullptr || !lsp->second.is_held) continue;
    lsp->second.is_held = false;
    lsp->second.has_hold_expired = true;
    mark_dirty(*lsp);
  }
  for (const LspName& name : std::exchange(dirty_, {})) {
    Lsp* lsp = lsps_.find(name);
    if (lsp == nullptr) continue;
    Psb& psb = lsp->second;
    psb.is_dirty = false;
    // A generation is passed up only once the branches that it prunes are gone.
    const bool is_sent = !context_.teardowns.is_pending(name) && !hold_resv_if_waiting(*lsp);
    if (is_sent) send_resvs(*lsp);
    const auto is_current = [&psb](const SubLspState& sub_lsp) { return psb.is_current(sub_lsp); };
    update_head_end_lsps(*lsp, is_sent && std::ranges::all_of(psb.sub_lsps, is_current));
  }
}

session::Time UnmergedLsps::next_wake() const {
  if (!dirty_.empty()) return session::Time();
  return held_.empty() ? session::never : held_.front().first;
}

bool UnmergedLsps::hold_resv_if_waiting(Lsp& lsp) {
  Psb& psb = lsp.second;
  const bool waits = !psb.has_hold_expired &&
                     std::ranges::any_of(psb.sub_lsps, [&psb](const SubLspState& sub_lsp) {
                       return sub_lsp.disposition == Disposition::transit && !sub_lsp.has_failed &&
                              !psb.is_current(sub_lsp);
                     });
  const bool has_resv_to_send =
      psb.pieces_sent != 0 ||
      std::ranges::any_of(psb.sub_lsps, [](const SubLspState& l) { return l.is_reserved; });
  if (waits && has_resv_to_send && !psb.is_held)
    held_.emplace_back(context_.now + hold_time, lsp.first);
  psb.is_held = waits && has_resv_to_send;
  return waits;
}

void UnmergedLsps::send_resvs(Lsp& lsp) {
  Psb& psb = lsp.second;
  std::uint32_t pieces = 0;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (sub_lsp.is_reserved) pieces |= 1U << sub_lsp.piece_out;
  }
  auto confirm = psb.rare ? std::exchange(psb.rare->confirm, {}) : std::nullopt;
  const rsvp::RsvpHop hop = resv_hop_for(*psb.objects);

  for (std::uint32_t rest = pieces | psb.pieces_sent; rest != 0; rest &= rest - 1) {
    const auto piece = static_cast<std::uint8_t>(std::countr_zero(rest));
    rsvp::Resv resv{.session = lsp.first.session, .hop = hop, .style = psb.style, .piece = piece};
    resv.flows.push_back(flow_descriptor_of(lsp, piece));
    if ((pieces >> piece & 1U) == 0) {
      context_.send(psb.upstream, rsvp::tear_of(resv));
      continue;
    }
    if (confirm && psb.is_head_end) {
      const rsvp::ResvConf done{resv.session,
                                context_.error(rsvp::ErrorCode::confirmation),
                                *confirm,
                                psb.style,
                                {{resv.flows[0].flowspec, lsp.first.sender}}};
      for (const NeighbourId neighbour : downstream_neighbours(psb)) context_.send(neighbour, done);
      confirm.reset();
    }
    resv.confirm = std::exchange(confirm, {});
    if (psb.rare) resv.passed_on = psb.rare->passed_on;
    context_.send(psb.upstream, std::move(resv));
  }
  psb.pieces_sent = pieces;
}

// Byun's M_VPN, or M_Hose, which for one leaf is the flowspec of RFC 3209.
Bandwidth UnmergedLsps::upstream_rate(const Lsp& lsp) const {
  const Psb& psb = lsp.second;
  if (lsp.first.sender.kind == rsvp::Sender::Kind::vpn_specific && !psb.is_head_end) {
    return inbound_.at(psb.upstream.value()).reserved_for(group_of(lsp));
  }
  SharedReservation share;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (const auto contribution = contribution_of(lsp, sub_lsp)) share.add(*contribution);
  }
  return share.bandwidth();
}

rsvp::Flow UnmergedLsps::flow_descriptor_of(const Lsp& lsp, std::uint8_t piece) const {
  const Psb& psb = lsp.second;
  const rsvp::Path& objects = *psb.objects;
  rsvp::Flow flow{.filter = lsp.first.sender};
  const bool records = !psb.recorded.empty() || records_resources(objects);
  std::vector<Route> routes;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (!sub_lsp.is_reserved || sub_lsp.piece_out != piece) continue;
    rsvp::ResvLeaf& entry = flow.leaves.emplace_back(rsvp::ResvLeaf{sub_lsp.requested.egress});
    if (objects.label_request) entry.label = sub_lsp.rsb.in_label;
    if (psb.ends && !sub_lsp.is_summed) entry.state = {sub_lsp.rsb.generation, sub_lsp.rsb.receive};
    if (!records) continue;
    routes.push_back(
        context_.record_route_in_resv(objects, psb.upstream, entry.label, sub_lsp.recorded()));
  }
  if (flow.leaves.empty()) return flow;

  extensions::compress(routes);
  for (std::size_t i = 0; i < routes.size(); ++i) {
    (i == 0 ? flow.recorded : flow.leaves[i].recorded) = std::move(routes[i]);
  }
  flow.label = std::exchange(flow.leaves.front().label, {});
  flow.is_generalized = is_generalized(objects);
  if (!is_p2mp(lsp)) flow.state = std::exchange(flow.leaves, {}).front().state;
  flow.flowspec = flowspec_for(objects.senders.front(), upstream_rate(lsp), psb.service());
  return flow;
}

StateCount UnmergedLsps::count_states() const {
  StateCount count{.paths = lsps_.size()};
  std::vector<std::optional<LaneIndex>> exits;
  for (const Lsp* lsp : lsps_.entries()) {
    exits.clear();
    for (const SubLspState& sub_lsp : lsp->second.sub_lsps) {
      const auto exit =
          sub_lsp.disposition == Disposition::transit ? std::optional(sub_lsp.lane) : std::nullopt;
      if (sub_lsp.is_reserved && std::ranges::count(exits, exit) == 0) exits.push_back(exit);
    }
    count.resvs += exits.size();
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
      const Exit exit = context_.out_segment(sub_lsp.lane, sub_lsp.rsb.out_label, group_of(lsp));
      if (!psb.is_head_end) {
        table.swaps.push_back({sub_lsp.rsb.in_label, exit});
      } else if (psb.ends) {
        table.pushes.push_back({*psb.ends, sub_lsp.requested.egress, sub_lsp.rsb.generation, exit});
      }
    }
    if (psb.rare && psb.rare->reverse_in) add_reverse_label_entry(lsp, table);
  }
}

void UnmergedLsps::add_reverse_label_entry(const Lsp& lsp, LabelTable& table) const {
  const RareState& rare = *lsp.second.rare;
  if (!rare.reverse_lane) return table.pops.push_back({*rare.reverse_in});
  const rsvp::Label out = *lsp.second.objects->senders.front().upstream_label;
  table.swaps.push_back(
      {*rare.reverse_in, context_.out_segment(*rare.reverse_lane, out, reverse_group_of(lsp))});
}

}  // namespace hydrant::router
