// Builds and sends the Resv messages of unmerged LSPs (Byun, 5.4; RFC 4875, 6.2).
#include <algorithm>
#include <array>
#include <bit>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::Route;

// How long a branch router holds a Resv while other branches have yet to answer, so that it sends
// one Resv upstream and not one for each branch (RFC 4875, 6.2.1).
constexpr std::chrono::milliseconds hold_time{500};

constexpr std::uint8_t max_pieces = 32;  // the number of bits in `Psb::pieces_sent`
// The most bytes that a sub-LSP adds to a Resv, apart from the route recorded downstream.
constexpr std::size_t descriptor_size = 104;

std::size_t size_in_resv(const SubLspState& sub_lsp) {
  return descriptor_size + sub_lsp.recorded_size();
}

}  // namespace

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
    // The Resv waits until the teardown of every pruned branch has been confirmed, because the
    // previous hop takes the Resv to mean that the generation is complete.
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

// Returns true if the Resv must wait for a branch that has neither answered nor failed. The hold
// timer starts only once there is something to send.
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
  if (waits && has_resv_to_send && !psb.is_held) {
    held_.emplace_back(context_.now + hold_time, lsp.first);
  }
  psb.is_held = waits && has_resv_to_send;
  return waits;
}

// Sends each piece of the LSP's Resv, and a ResvTear for each piece that has become empty. The
// speaker skips any piece that has not changed since it was last sent.
void UnmergedLsps::send_resvs(Lsp& lsp) {
  Psb& psb = lsp.second;
  std::uint32_t pieces = 0;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (sub_lsp.is_reserved) pieces |= 1U << sub_lsp.piece_out;
  }
  std::optional<IpAddress> confirm;
  if (psb.optional_state) confirm.swap(psb.optional_state->confirm);
  const rsvp::RsvpHop hop = resv_hop_for(*psb.objects);

  // Visit each set bit, from the lowest.
  for (std::uint32_t rest = pieces | psb.pieces_sent; rest != 0; rest &= rest - 1) {
    const auto piece = static_cast<std::uint8_t>(std::countr_zero(rest));
    rsvp::Resv resv{.session = lsp.first.session, .hop = hop, .style = psb.style, .piece = piece};
    resv.flows.push_back(flow_descriptor_of(lsp, piece));
    if ((pieces >> piece & 1U) == 0) {
      context_.send(psb.upstream, rsvp::tear_of(resv));
      continue;
    }
    // The head-end answers a RESV_CONFIRM. Any other router forwards it, in the first piece.
    if (confirm && psb.is_head_end) {
      const rsvp::ResvConf done{resv.session,
                                context_.error(rsvp::ErrorCode::confirmation),
                                *confirm,
                                psb.style,
                                {{resv.flows[0].flowspec, lsp.first.sender}}};
      for (const NeighbourId neighbour : downstream_neighbours(psb)) context_.send(neighbour, done);
      confirm.reset();
    }
    resv.confirm = confirm;
    confirm.reset();
    if (psb.optional_state) resv.passed_on = psb.optional_state->passed_on;
    context_.send(psb.upstream, std::move(resv));
  }
  psb.pieces_sent = pieces;
}

// Returns the rate of the flowspec to send upstream, which is M_VPN or M_Hose in Byun, 5.4. For a
// point-to-point LSP, M_Hose is the ordinary flowspec of RFC 3209.
Bandwidth UnmergedLsps::upstream_rate(const Lsp& lsp) const {
  const Psb& psb = lsp.second;
  if (lsp.first.sender.kind == rsvp::Sender::Kind::vpn_specific && !psb.is_head_end) {
    return inbound_.at(psb.upstream.value()).reserved_for(group_of(lsp));
  }
  SharedReservation shared;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    if (const auto contribution = contribution_of(lsp, sub_lsp)) shared.add(*contribution);
  }
  return shared.bandwidth();
}

// Builds the flow descriptor for one piece of the Resv. If no reserved sub-LSP is in that piece,
// the descriptor holds only the filter spec.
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
  // The first sub-LSP's recorded route and label go in the flow descriptor itself.
  if (!routes.empty()) flow.recorded = std::move(routes.front());
  for (std::size_t i = 1; i < routes.size(); ++i) flow.leaves[i].recorded = std::move(routes[i]);
  flow.label = flow.leaves.front().label;
  flow.leaves.front().label.reset();
  flow.is_generalized = is_generalized(objects);
  if (!is_p2mp(lsp)) {
    flow.state = flow.leaves.front().state;
    flow.leaves.clear();
  }
  flow.flowspec = flowspec_for(objects.senders.front(), upstream_rate(lsp), psb.service());
  return flow;
}

// Chooses the piece of the Resv that will list a newly reserved sub-LSP: the first piece with room,
// or else the last piece. The sub-LSP stays in that piece for as long as it is reserved. If it
// moved between two pieces, they could arrive out of order, and the previous hop would briefly find
// the sub-LSP in neither.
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

}  // namespace hydrant::router
