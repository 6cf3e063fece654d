#include "southbound/network/router/hose_notify.hpp"

#include <algorithm>

#include "southbound/rsvp/extensions/ce_datagrams.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::router {
namespace {

using rsvp::HoseNotify;
using rsvp::HoseResizing;
using rsvp::VpnNack;

constexpr std::size_t max_attached_ces = 65'536;

VpnId vpn_in(const HoseNotify& notify) {
  return std::visit([](const auto& body) { return body.vpn; }, notify.body);
}

}  // namespace

void HoseNotifyHandler::on_notify(const HoseNotify& notify, NeighbourId from) {
  // Only agents and CEs send Hose-Notify, so one from a neighbouring router is ignored.
  if (context_.interface_of(from)) return;
  const bool may_be_agent = context_.may_be_agent(from);
  if (const auto ce_datagram = extensions::ce_datagram_in(notify)) {
    if (may_be_agent && context_.config.on_ce_datagram) {
      context_.config.on_ce_datagram(*ce_datagram);
    }
    return;
  }
  if (!notify.generation || !may_be_agent) {
    on_ce_message(notify, from);
    return;
  }
  if (const auto request = extensions::state_sync_started_by(notify)) {
    state_sync_.on_request(*request, from);
    return;
  }
  std::visit([&](const auto& body) { from_agent(body, notify, from); }, notify.body);
  ++context_.revision;
}

void HoseNotifyHandler::set_hose(VpnId vpn, HoseId id, const Hsb& hose, NeighbourId agent) {
  context_.hoses.set(vpn, id, hose).agent = agent;
}

void HoseNotifyHandler::flush() {
  for (const auto& [vpn, lsp] : context_.head_ends.take_rerouted()) {
    const VpnHoses* state = context_.hoses.find(vpn);
    const rsvp::ReroutingAck ack{vpn, state == nullptr ? std::uint16_t{0} : state->ce_count};
    context_.send(lsp.agent, HoseNotify{ack, extensions::vpn_session(vpn), lsp.generation});
  }
}

std::optional<HoseNotifyHandler::Reason> HoseNotifyHandler::validate_hose(
    VpnId vpn, HoseId id, rsvp::HoseSizes sizes, const HoseNotify& notify) const {
  const Config& config = context_.config;
  if (id == HoseId()) return Reason::integrity;
  if (notify.session && extensions::vpn_of(*notify.session) != vpn) return Reason::vpn_collision;
  if (!config.takes_sites || std::max(sizes.send, sizes.receive) > config.largest_hose) {
    return Reason::policy;
  }
  const Hsb* hose = context_.hoses.find(vpn, id);
  const bool is_outdated =
      hose != nullptr && notify.generation && *notify.generation < hose->generation;
  return is_outdated ? std::optional(Reason::hose_collision) : std::nullopt;
}

void HoseNotifyHandler::send_nack(VpnId vpn, HoseId hose, Reason reason,
                                  std::optional<Generation> generation, NeighbourId to) {
  context_.send(to, HoseNotify{VpnNack{vpn, hose, context_.router_id(), reason},
                               extensions::vpn_session(vpn), generation});
}

void HoseNotifyHandler::send_to_ce(VpnId vpn, HoseId hose, HoseNotify::Body body) {
  const auto ce = context_.attached_ces.find({vpn, hose});
  if (ce == context_.attached_ces.end()) return;
  context_.send(ce->second.neighbour, HoseNotify{std::move(body), extensions::vpn_session(vpn)});
}

// Adds or replaces a hose, and acknowledges it (Wang, 5.1 and figure 2).
void HoseNotifyHandler::from_agent(const rsvp::VpnRequest& request, const HoseNotify& notify,
                                   NeighbourId from) {
  if (const auto reason = validate_hose(request.vpn, request.hose, request.sizes, notify)) {
    send_nack(request.vpn, request.hose, *reason, notify.generation, from);
    return;
  }
  const Hsb hose{request.sizes, notify.role.value_or(SiteRole::hub), request.address,
                 *notify.generation};
  set_hose(request.vpn, request.hose, hose, from);
  context_.hoses.find(request.vpn)->ce_count = request.ce_count;
  const HoseNotify ack = vpn_ack_for(request.vpn, request.hose, hose);
  context_.send(from, ack);

  const auto ce = context_.attached_ces.find({request.vpn, request.hose});
  if (ce != context_.attached_ces.end() && ce->second.is_joining) {
    ce->second.is_joining = false;
    send_to_ce(request.vpn, request.hose, ack.body);
  }
}

// Resizes a hose (Wang, 5.2 and figure 3). A Hose_Resizing of the type "active" asks for the
// change, and the PE confirms with one of the type "inactive". An inactive one that the PE receives
// is itself a confirmation, and needs no answer.
void HoseNotifyHandler::from_agent(const HoseResizing& resizing, const HoseNotify& notify,
                                   NeighbourId from) {
  if (resizing.type != HoseResizing::Type::active) return;
  const Hsb* known = context_.hoses.find(resizing.vpn, resizing.hose);
  const auto reason = known == nullptr
                          ? Reason::integrity
                          : validate_hose(resizing.vpn, resizing.hose, resizing.sizes, notify);
  if (reason) {
    send_nack(resizing.vpn, resizing.hose, *reason, notify.generation, from);
    return;
  }

  const Hsb hose{resizing.sizes, known->role, known->address, *notify.generation};
  set_hose(resizing.vpn, resizing.hose, hose, from);
  const HoseResizing done{HoseResizing::Type::inactive, resizing.vpn, resizing.hose, hose.sizes};
  context_.send(from, HoseNotify{done, notify.session, hose.generation, hose.role});
  send_to_ce(resizing.vpn, resizing.hose, done);
}

// With the reason "quit", a VPN_NACK removes a hose, and the PE confirms with a "quit" of its own.
// Any other reason means that the controller has refused a CE's request.
void HoseNotifyHandler::from_agent(const VpnNack& nack, const HoseNotify& notify,
                                   NeighbourId from) {
  if (nack.reason == Reason::quit) {
    const Hsb* hose = context_.hoses.find(nack.vpn, nack.hose);
    const bool is_outdated = hose != nullptr && *notify.generation < hose->generation;
    send_nack(nack.vpn, nack.hose, is_outdated ? Reason::hose_collision : Reason::quit,
              notify.generation, from);
    if (is_outdated) return;
    context_.hoses.remove(nack.vpn, nack.hose, *notify.generation);
  }
  send_to_ce(nack.vpn, nack.hose, nack);
  const auto ce = context_.attached_ces.find({nack.vpn, nack.hose});
  if (ce == context_.attached_ces.end()) return;
  if (nack.reason == Reason::quit || ce->second.is_joining) context_.attached_ces.erase(ce);
}

// Stores the VPN's network information, and passes it on to the CEs if it has changed (Wang, 5.3).
void HoseNotifyHandler::from_agent(const rsvp::NetInfNotify& info, const HoseNotify&, NeighbourId) {
  VpnHoses* state = context_.hoses.find(info.vpn);
  if (state == nullptr) return;
  const Nsb network{info.max_bandwidth, info.min_delay_us};
  if (state->network == network) return;
  state->network = network;
  for (const auto& [id, hose] : state->hoses) {
    send_to_ce(info.vpn, id,
               rsvp::NetInfNotify{info.vpn, {id}, info.max_bandwidth, info.min_delay_us});
  }
}

// The agent reports that a requested change is complete throughout the VPN. The PE tells its CEs.
void HoseNotifyHandler::from_agent(const rsvp::ReroutingAck& ack, const HoseNotify&, NeighbourId) {
  const VpnHoses* state = context_.hoses.find(ack.vpn);
  if (state == nullptr) return;
  for (const auto& [id, hose] : state->hoses) send_to_ce(ack.vpn, id, ack);
}

// A CE may ask to join a VPN, and to resize or quit the hose that it has joined.
void HoseNotifyHandler::on_ce_message(const HoseNotify& notify, NeighbourId from) {
  if (const auto* request = std::get_if<rsvp::VpnRequest>(&notify.body)) {
    const auto reason = on_ce_vpn_request(*request, notify, from);
    if (reason) send_nack(request->vpn, request->hose, *reason, std::nullopt, from);
    return;
  }
  const auto* resizing = std::get_if<HoseResizing>(&notify.body);
  const auto* nack = std::get_if<VpnNack>(&notify.body);
  const bool resizes = resizing != nullptr && resizing->type == HoseResizing::Type::active;
  if (!resizes && (nack == nullptr || nack->reason != Reason::quit)) return;

  const VpnId vpn = vpn_in(notify);
  const HoseId hose = resizes ? resizing->hose : nack->hose;
  const auto ce = context_.attached_ces.find({vpn, hose});
  const bool has_joined =
      ce != context_.attached_ces.end() && ce->second.neighbour == from && !ce->second.is_joining;
  std::optional<Reason> reason;
  if (!has_joined) reason = Reason::policy;
  if (!reason && resizes) reason = validate_hose(vpn, hose, resizing->sizes, notify);
  if (!reason && !relay_request(notify)) reason = Reason::policy;
  if (reason) send_nack(vpn, hose, *reason, std::nullopt, from);
}

// Handles a CE's request to join. Returns the reason if the request is refused. If the PE already
// has the hose at the requested sizes, it answers at once without asking the controller.
std::optional<HoseNotifyHandler::Reason> HoseNotifyHandler::on_ce_vpn_request(
    const rsvp::VpnRequest& request, const HoseNotify& notify, NeighbourId from) {
  if (notify.generation) return Reason::policy;
  if (request.ce_count == 0) return Reason::integrity;
  if (const auto reason = validate_hose(request.vpn, request.hose, request.sizes, notify)) {
    return reason;
  }
  const auto holder = context_.attached_ces.find({request.vpn, request.hose});
  if (holder == context_.attached_ces.end()) {
    if (context_.attached_ces.size() == max_attached_ces) return Reason::policy;
  } else if (holder->second.neighbour != from) {
    return Reason::hose_collision;
  }

  const Hsb* hose = context_.hoses.find(request.vpn, request.hose);
  const bool has_same_hose = hose != nullptr && hose->sizes == request.sizes;
  if (!has_same_hose && !relay_request(notify)) return Reason::policy;
  context_.attached_ces[{request.vpn, request.hose}] = {from, !has_same_hose};
  if (has_same_hose) {
    send_to_ce(request.vpn, request.hose, vpn_ack_for(request.vpn, request.hose, *hose).body);
  }
  return std::nullopt;
}

// The datagram is dropped if the agent is away or slow, so that no queue builds up. A CE repeats a
// datagram that gets no answer.
void HoseNotifyHandler::relay_to_agent(const CeDatagram& ce_datagram) {
  constexpr std::size_t max_backlog = 256;
  const VpnHoses* state = context_.hoses.find(ce_datagram.vpn);
  if (state == nullptr || context_.speaker.backlog(state->agent) > max_backlog) return;
  context_.send(state->agent, extensions::notify_of(ce_datagram));
}

bool HoseNotifyHandler::relay_request(const HoseNotify& request) {
  const VpnHoses* state = context_.hoses.find(vpn_in(request));
  const std::optional<NeighbourId> agent =
      state != nullptr ? state->agent : state_sync_.latest_agent();
  if (!agent) return false;
  HoseNotify onward = request;
  onward.generation.reset();
  return context_.send(*agent, std::move(onward));
}

}  // namespace hydrant::router
