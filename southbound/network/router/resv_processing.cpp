// Reservations of LSPs that are not merged: Byun, 5.2 to 5.4; RFC 4875, 6.
#include <algorithm>
#include <array>
#include <bit>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;
using rsvp::Route;
using Course = Leaf::Course;

// RFC 4875, 6.2.1: a Resv waits this long for the other branches, so that one goes up and not many.
constexpr std::chrono::milliseconds hold_time{500};

constexpr std::uint8_t max_pieces = 32;
constexpr std::size_t descriptor_size = 104;  // at most, with this router's part of the route

bool is_p2mp(const Lsp& lsp) {
  return lsp.first.session.kind == rsvp::Session::Kind::p2mp;
}

bool names(const rsvp::Flow& flow, const Leaf& leaf) {
  return flow.leaves.empty() ||
         std::ranges::count(flow.leaves, leaf.way.egress, &rsvp::ResvLeaf::destination) > 0;
}

std::size_t size_in_resv(const Leaf& leaf) {
  return descriptor_size + leaf.recorded_size();
}

}  // namespace

bool Trees::on_flow(const rsvp::Resv& resv, const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                    NeighbourId from) {
  Lsp* lsp = lsps_.find({resv.session, *flow.filter});
  if (lsp == nullptr) return false;
  Psb& psb = lsp->second;
  if (std::ranges::none_of(psb.leaves, [&](const Leaf& leaf) { return leads_to(leaf, from); })) {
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

  const bool is_settled =
      lsp->first.sender.kind == rsvp::Sender::Kind::vpn_specific ||
      std::ranges::any_of(psb.leaves, [](const Leaf& l) { return l.is_reserved; });
  if (resv.style == rsvp::Style::wildcard_filter || (is_settled && resv.style != psb.style)) {
    std::vector<IpAddress> all;
    for (const rsvp::ResvLeaf& leaf : flow.leaves) all.push_back(leaf.destination);
    refuse(context_.conflict_with(psb.style), all);
    return true;
  }
  psb.style = resv.style;

  std::vector<Route> routes{flow.recorded};
  for (std::size_t i = 1; i < flow.leaves.size(); ++i) routes.push_back(flow.leaves[i].recorded);
  if (!extensions::expand(routes)) return true;

  Failures failures;
  for (Leaf& leaf : psb.leaves) {
    if (!leads_to(leaf, from)) continue;
    const auto listed =
        std::ranges::find(flow.leaves, leaf.way.egress, &rsvp::ResvLeaf::destination);
    const auto index = listed - flow.leaves.begin();
    if (!is_p2mp(*lsp)) {
      accept(*lsp, leaf, {flow.label, std::move(routes.front()), flow.state}, flowspec, failures);
    } else if (listed != flow.leaves.end()) {
      const auto label = index == 0 ? flow.label : listed->label;
      accept(*lsp, leaf, {label, std::move(routes[index]), listed->state}, flowspec, failures);
    } else {
      if (leaf.piece_in == resv.piece) release(*lsp, leaf);
      continue;
    }
    leaf.piece_in = resv.piece;
  }
  for (const auto& [cause, egresses] : failures) refuse(cause, egresses);
  send_errors(*lsp, failures);
  if (failures.begin() != failures.end()) {
    // Its next refresh may fit.
    context_.speaker.forget(from, rsvp::ResvTear{.session = resv.session,
                                                 .piece = resv.piece,
                                                 .flows = {{.filter = flow.filter}}});
  } else if (resv.confirm) {
    psb.extra().confirm = resv.confirm;
  }
  if (psb.extras || !resv.passed_on.empty()) psb.extra().passed_on = resv.passed_on;
  touch(*lsp);
  return true;
}

void Trees::accept(Lsp& lsp, Leaf& leaf, const Answer& answer, const rsvp::Traffic& flowspec,
                   Failures& failures) {
  Psb& psb = lsp.second;
  const auto refuse = [&](ErrorSpec error) {
    if (leaf.is_reserved) error.flags |= ErrorSpec::in_place;
    failures.add(leaf, error);
  };
  if (!is_supported(flowspec)) return refuse(context_.service_unsupported());
  if (psb.shape->label_request && !answer.label) {
    return failures.add(leaf, context_.routing_problem(rsvp::error_value::unacceptable_label));
  }
  if (context_.is_in(answer.recorded)) {
    return failures.add(leaf, context_.routing_problem(rsvp::error_value::routing_loop));
  }
  leaf.out = answer.label.value_or(rsvp::Label());
  leaf.record(answer.recorded);
  ++context_.revision;
  // It answers an earlier Path, and the answer to the present one is still to come.
  if (answer.state && answer.state->generation != psb.generation) return;

  const Grant grant =
      answer.state ? Grant{answer.state->receive_total} : Grant{flowspec.bandwidth(), true};
  if (const auto error = reserve(lsp, leaf, grant)) return refuse(*error);
  psb.set_service(leaf, Service::of(flowspec));
}

std::optional<ErrorSpec> Trees::reserve(Lsp& lsp, Leaf& leaf, Grant grant) {
  const Psb& psb = lsp.second;
  rsvp::Label in = leaf.in;
  if (!leaf.is_reserved) {
    const bool needs_label = psb.shape->label_request && !psb.is_head_end;
    const auto label = needs_label ? context_.labels.take(psb.shape->label_set) : implicit_null;
    if (!label) {
      return context_.routing_problem(psb.shape->label_set.empty()
                                          ? rsvp::error_value::label_allocation_failure
                                          : rsvp::error_value::bad_label_set);
    }
    in = *label;
  }

  const auto before = claim_of(lsp, leaf);
  const Claim after = claim_for(lsp, leaf, psb.rate, grant);
  if (leaf.course == Course::onward) {
    Lane& lane = context_.ports[leaf.lane];
    if (!lane.shares.replace(group_of(lsp), before, after, lane.config.capacity)) {
      if (!leaf.is_reserved) context_.labels.give_back(in);
      return context_.lane_is_full(leaf.lane, psb.ends.has_value());
    }
  }
  count_inbound(lsp, before, after);
  if (!leaf.is_reserved) leaf.piece_out = piece_for(psb, leaf);
  leaf.in = in;
  leaf.send = psb.rate;
  leaf.receive = grant.receive;
  leaf.is_summed = grant.is_summed;
  leaf.generation = psb.generation;
  leaf.is_reserved = true;
  leaf.has_failed = false;
  ++context_.revision;
  return std::nullopt;
}

void Trees::release(Lsp& lsp, Leaf& leaf) {
  const auto claim = claim_of(lsp, leaf);
  if (!claim) return;
  if (leaf.course == Course::onward) {
    context_.ports[leaf.lane].shares.replace(group_of(lsp), claim, std::nullopt);
  }
  count_inbound(lsp, claim, std::nullopt);
  context_.labels.give_back(leaf.in);
  leaf.is_reserved = false;
  leaf.record({});
  lsp.second.set_service(leaf, Service());
  ++context_.revision;
}

std::optional<Claim> Trees::claim_of(const Lsp& lsp, const Leaf& leaf) const {
  if (!leaf.is_reserved) return std::nullopt;
  return claim_for(lsp, leaf, leaf.send, {leaf.receive, leaf.is_summed});
}

Claim Trees::claim_for(const Lsp& lsp, const Leaf& leaf, Bandwidth send, Grant grant) const {
  const HoseId hose = lsp.second.ends ? lsp.second.ends->source : HoseId();
  const bool stands_for_branch = grant.is_summed && is_p2mp(lsp);
  return Claim{.sender = sender_number(lsp.first.sender.address, hose),
               .egress = stands_for_branch ? context_.ports.neighbour_on(leaf.lane).value()
                                           : extensions::hash_of(leaf.way.egress),
               .send = send,
               .receive = grant.receive};
}

void Trees::count_inbound(const Lsp& lsp, const std::optional<Claim>& before,
                          const std::optional<Claim>& after) {
  if (lsp.first.sender.kind != rsvp::Sender::Kind::vpn_specific || lsp.second.is_head_end) return;
  const std::size_t upstream = lsp.second.upstream.value();
  if (upstream >= inbound_.size()) inbound_.resize(upstream + 1);
  inbound_[upstream].replace(group_of(lsp), before, after);
}

// A sub-LSP keeps its piece for as long as it is reserved. If it moved, the pieces could pass each
// other on the way, and it would be missing from both.
std::uint8_t Trees::piece_for(const Psb& psb, const Leaf& leaf) const {
  std::array<std::size_t, max_pieces> sizes{};
  for (const Leaf& other : psb.leaves) {
    if (other.is_reserved) sizes[other.piece_out] += size_in_resv(other);
  }
  const std::size_t needed = extensions::message_overhead + size_in_resv(leaf);
  const auto has_room = [&](std::size_t size) {
    return size == 0 || size + needed <= context_.speaker.room();
  };
  return std::find_if(sizes.begin(), sizes.end() - 1, has_room) - sizes.begin();
}

void Trees::on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from) {
  for (const rsvp::Flow& flow : tear.flows) {
    Lsp* lsp = flow.filter ? lsps_.find({tear.session, *flow.filter}) : nullptr;
    if (lsp == nullptr) continue;
    for (Leaf& leaf : lsp->second.leaves) {
      const bool is_torn = flow.leaves.empty() ? leaf.piece_in == tear.piece : names(flow, leaf);
      if (!is_torn || !leads_to(leaf, from)) continue;
      release(*lsp, leaf);
      leaf.has_failed = true;
    }
    // A tear that names sub-LSPs ends nothing at the speaker.
    const auto is_left = [&](const Leaf& leaf) { return leaf.is_reserved && leads_to(leaf, from); };
    if (!flow.leaves.empty() && std::ranges::none_of(lsp->second.leaves, is_left)) {
      context_.speaker.forget(from, rsvp::ResvTear{.session = tear.session,
                                                   .piece = tear.piece,
                                                   .flows = {{.filter = flow.filter}}});
    }
    touch(*lsp);
  }
}

std::vector<NeighbourId> Trees::downstream_of(const rsvp::Session& session, const rsvp::Flow& flow,
                                              NeighbourId from) const {
  const Lsp* lsp = find(LspName{session, *flow.filter});
  if (lsp == nullptr || lsp->second.upstream != from) return {};
  std::vector<NeighbourId> neighbours = branches_of(lsp->second);
  std::erase_if(neighbours, [&](NeighbourId neighbour) {
    return std::ranges::none_of(lsp->second.leaves, [&](const Leaf& leaf) {
      return leads_to(leaf, neighbour) && leaf.is_reserved && names(flow, leaf);
    });
  });
  return neighbours;
}

void Trees::touch(Lsp& lsp) {
  if (!lsp.second.is_dirty) dirty_.push_back(lsp.first);
  lsp.second.is_dirty = true;
}

void Trees::flush() {
  for (; !held_.empty() && held_.front().first <= context_.now; held_.pop_front()) {
    Lsp* lsp = lsps_.find(held_.front().second);
    if (lsp == nullptr || !lsp->second.is_held) continue;
    lsp->second.is_held = false;
    lsp->second.is_overdue = true;
    touch(*lsp);
  }
  for (const LspName& name : std::exchange(dirty_, {})) {
    Lsp* lsp = lsps_.find(name);
    if (lsp == nullptr) continue;
    Psb& psb = lsp->second;
    psb.is_dirty = false;
    // A generation is passed up only once the branches that it prunes are gone.
    const bool is_sent = !context_.teardowns.waits(name) && !holds_back(*lsp);
    if (is_sent) send_resvs(*lsp);
    const auto is_current = [&psb](const Leaf& leaf) { return psb.is_current(leaf); };
    note_at_head_end(*lsp, is_sent && std::ranges::all_of(psb.leaves, is_current));
  }
}

session::Time Trees::next_wake() const {
  if (!dirty_.empty()) return session::Time();
  return held_.empty() ? session::never : held_.front().first;
}

bool Trees::holds_back(Lsp& lsp) {
  Psb& psb = lsp.second;
  const bool waits = !psb.is_overdue && std::ranges::any_of(psb.leaves, [&psb](const Leaf& leaf) {
    return leaf.course == Course::onward && !leaf.has_failed && !psb.is_current(leaf);
  });
  const bool has_news = psb.pieces_sent != 0 || std::ranges::any_of(psb.leaves, [](const Leaf& l) {
                          return l.is_reserved;
                        });
  if (waits && has_news && !psb.is_held) held_.emplace_back(context_.now + hold_time, lsp.first);
  psb.is_held = waits && has_news;
  return waits;
}

void Trees::send_resvs(Lsp& lsp) {
  Psb& psb = lsp.second;
  std::uint32_t pieces = 0;
  for (const Leaf& leaf : psb.leaves) {
    if (leaf.is_reserved) pieces |= 1U << leaf.piece_out;
  }
  auto confirm = psb.extras ? std::exchange(psb.extras->confirm, {}) : std::nullopt;
  const rsvp::RsvpHop hop = hop_answering(*psb.shape);

  for (std::uint32_t rest = pieces | psb.pieces_sent; rest != 0; rest &= rest - 1) {
    const auto piece = static_cast<std::uint8_t>(std::countr_zero(rest));
    rsvp::Resv resv{.session = lsp.first.session, .hop = hop, .style = psb.style, .piece = piece};
    resv.flows.push_back(flow_of(lsp, piece));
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
      for (const NeighbourId neighbour : branches_of(psb)) context_.send(neighbour, done);
      confirm.reset();
    }
    resv.confirm = std::exchange(confirm, {});
    if (psb.extras) resv.passed_on = psb.extras->passed_on;
    context_.send(psb.upstream, std::move(resv));
  }
  psb.pieces_sent = pieces;
}

// Byun's M_VPN, or M_Hose, which for one leaf is the flowspec of RFC 3209.
Bandwidth Trees::flowspec_of(const Lsp& lsp) const {
  const Psb& psb = lsp.second;
  if (lsp.first.sender.kind == rsvp::Sender::Kind::vpn_specific && !psb.is_head_end) {
    return inbound_.at(psb.upstream.value()).held_by(group_of(lsp));
  }
  Share share;
  for (const Leaf& leaf : psb.leaves) {
    if (const auto claim = claim_of(lsp, leaf)) share.add(*claim);
  }
  return share.held();
}

rsvp::Flow Trees::flow_of(const Lsp& lsp, std::uint8_t piece) const {
  const Psb& psb = lsp.second;
  const rsvp::Path& shape = *psb.shape;
  rsvp::Flow flow{.filter = lsp.first.sender};
  const bool records = !psb.recorded.empty() || records_resources(shape);
  std::vector<Route> routes;
  for (const Leaf& leaf : psb.leaves) {
    if (!leaf.is_reserved || leaf.piece_out != piece) continue;
    rsvp::ResvLeaf& entry = flow.leaves.emplace_back(rsvp::ResvLeaf{leaf.way.egress});
    if (shape.label_request) entry.label = leaf.in;
    if (psb.ends && !leaf.is_summed) entry.state = {leaf.generation, leaf.receive};
    if (!records) continue;
    routes.push_back(context_.record_arrival(shape, psb.upstream, entry.label, leaf.recorded()));
  }
  if (flow.leaves.empty()) return flow;

  extensions::compress(routes);
  for (std::size_t i = 0; i < routes.size(); ++i) {
    (i == 0 ? flow.recorded : flow.leaves[i].recorded) = std::move(routes[i]);
  }
  flow.label = std::exchange(flow.leaves.front().label, {});
  flow.is_generalized = is_generalized(shape);
  if (!is_p2mp(lsp)) flow.state = std::exchange(flow.leaves, {}).front().state;
  flow.flowspec = flowspec_for(shape.senders.front(), flowspec_of(lsp), psb.service());
  return flow;
}

StateCount Trees::count() const {
  StateCount count{.paths = lsps_.size()};
  std::vector<std::optional<LaneIndex>> exits;
  for (const Lsp* lsp : lsps_.entries()) {
    exits.clear();
    for (const Leaf& leaf : lsp->second.leaves) {
      const auto exit = leaf.course == Course::onward ? std::optional(leaf.lane) : std::nullopt;
      if (leaf.is_reserved && std::ranges::count(exits, exit) == 0) exits.push_back(exit);
    }
    count.resvs += exits.size();
  }
  return count;
}

void Trees::list(LabelTable& table) const {
  for (const Lsp* entry : lsps_.entries()) {
    const Lsp& lsp = *entry;
    const Psb& psb = lsp.second;
    if (!psb.shape->label_request) continue;
    for (const Leaf& leaf : psb.leaves) {
      if (!leaf.is_reserved) continue;
      if (leaf.course == Course::ends_here) {
        if (!psb.is_head_end) table.pops.push_back(pop_of(leaf.in, psb.ends));
        continue;
      }
      const Exit exit = context_.exit(leaf.lane, leaf.out, group_of(lsp));
      if (!psb.is_head_end) {
        table.swaps.push_back({leaf.in, exit});
      } else if (psb.ends) {
        table.pushes.push_back({*psb.ends, leaf.way.egress, leaf.generation, exit});
      }
    }
    if (psb.extras && psb.extras->reverse_in) list_reverse(lsp, table);
  }
}

void Trees::list_reverse(const Lsp& lsp, LabelTable& table) const {
  const Extras& extras = *lsp.second.extras;
  if (!extras.reverse_lane) return table.pops.push_back({*extras.reverse_in});
  const rsvp::Label out = *lsp.second.shape->senders.front().upstream_label;
  table.swaps.push_back(
      {*extras.reverse_in, context_.exit(*extras.reverse_lane, out, reverse_group_of(lsp))});
}

}  // namespace hydrant::router
