// Wang's Hose-Notify procedures, as a PE runs them toward agents and CEs.
#pragma once

#include "southbound/network/router/router_context.hpp"
#include "southbound/network/router/state_sync.hpp"

namespace hydrant::router {

// Creates, resizes and removes the hoses of a PE. A message from an agent has a generation, and the
// PE carries it out. A message from a CE has no generation, and is only a request: the PE relays it
// to the agent, the controller decides, and the PE passes the outcome on to the CE.
//
// Hose-Notify also carries CE datagrams, which are relayed, and state sync requests, which go to
// the `StateSyncResponder`.
class HoseNotifyHandler {
 public:
  HoseNotifyHandler(RouterContext& context, StateSyncResponder& state_sync)
      : context_(context), state_sync_(state_sync) {}

  void on_notify(const rsvp::HoseNotify& notify, NeighbourId from);
  void relay_to_agent(const CeDatagram& ce_datagram);

  // Sends a Rerouting_ACK for each VPN whose latest generation has come up at this head-end.
  void flush();

 private:
  using Reason = rsvp::VpnNack::Reason;

  void set_hose(VpnId vpn, HoseId id, const Hsb& hose, NeighbourId agent);

  void from_agent(const rsvp::VpnRequest& request, const rsvp::HoseNotify& notify,
                  NeighbourId from);
  void from_agent(const rsvp::HoseResizing& resizing, const rsvp::HoseNotify& notify,
                  NeighbourId from);
  void from_agent(const rsvp::VpnNack& nack, const rsvp::HoseNotify& notify, NeighbourId from);
  void from_agent(const rsvp::NetInfNotify& info, const rsvp::HoseNotify& notify, NeighbourId from);
  void from_agent(const rsvp::ReroutingAck& ack, const rsvp::HoseNotify& notify, NeighbourId from);
  void from_agent(const rsvp::VpnAck&, const rsvp::HoseNotify&, NeighbourId) {}

  // Relays a CE's hose request to the VPN's agent, or, if the VPN has no site here yet, to the
  // agent that most recently asked for this router's state. Returns false if there is no agent or
  // the message cannot be sent.
  bool relay_request(const rsvp::HoseNotify& request);
  void on_ce_message(const rsvp::HoseNotify& notify, NeighbourId from);
  std::optional<Reason> on_ce_vpn_request(const rsvp::VpnRequest& request,
                                          const rsvp::HoseNotify& notify, NeighbourId from);

  // Returns the reason to refuse the hose (Wang, table 1), or nothing if it is acceptable.
  [[nodiscard]] std::optional<Reason> validate_hose(VpnId vpn, HoseId hose, rsvp::HoseSizes sizes,
                                                    const rsvp::HoseNotify& notify) const;
  void send_nack(VpnId vpn, HoseId hose, Reason reason, std::optional<Generation> generation,
                 NeighbourId to);
  // Sends a Hose-Notify to the CE of a hose. It does nothing if no CE is attached.
  void send_to_ce(VpnId vpn, HoseId hose, rsvp::HoseNotify::Body body);

  RouterContext& context_;
  StateSyncResponder& state_sync_;
};

}  // namespace hydrant::router
