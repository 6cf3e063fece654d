// A router toward agents and CEs: Wang's Hose-Notify procedures, surveys, and news of dead links.
//
// What an agent sends has a generation, and is carried out. What a CE sends has none, and is only a
// request: it goes up to the agent, and the controller decides.
#pragma once

#include "southbound/network/router/router_context.hpp"
#include "southbound/network/router/state_sync.hpp"

namespace hydrant::router {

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

  // False if there is no agent to hand it to.
  bool relay_request(const rsvp::HoseNotify& request);
  void on_ce_message(const rsvp::HoseNotify& notify, NeighbourId from);
  std::optional<Reason> on_ce_vpn_request(const rsvp::VpnRequest& request,
                                          const rsvp::HoseNotify& notify, NeighbourId from);

  [[nodiscard]] std::optional<Reason> validate_hose(VpnId vpn, HoseId hose, rsvp::HoseSizes sizes,
                                                    const rsvp::HoseNotify& notify) const;
  void send_nack(VpnId vpn, HoseId hose, Reason reason, std::optional<Generation> generation,
                 NeighbourId to);
  void send_to_ce(VpnId vpn, HoseId hose, rsvp::HoseNotify::Body body);

  RouterContext& context_;
  StateSyncResponder& state_sync_;
};

}  // namespace hydrant::router
