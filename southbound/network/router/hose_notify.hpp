// A router toward agents and CEs: Wang's Hose-Notify procedures, surveys, and news of dead links.
//
// What an agent sends has a generation, and is carried out. What a CE sends has none, and is only a
// request: it goes up to the agent, and the controller decides.
#pragma once

#include <functional>
#include <map>

#include "southbound/network/router/router_context.hpp"

namespace hydrant::router {

class HoseNotifyHandler {
 public:
  using PathFinder = std::function<rsvp::Path(const LspName&)>;

  HoseNotifyHandler(RouterContext& context, PathFinder path_of)
      : context_(context), path_of_(std::move(path_of)) {}

  void on_notify(const rsvp::HoseNotify& notify, NeighbourId from);
  void on_links_changed();
  // An agent has torn down one of a VPN's LSPs here. A survey of that VPN does not end before the
  // teardown does, or the next agent would report bandwidth as free that is still held downstream.
  void on_teardown_started(const LspName& owner, VpnId vpn) { teardowns_[owner] = vpn; }
  void on_teardown_finished(const LspName& owner) { teardowns_.erase(owner); }

  void relay_to_agent(const CeDatagram& ce_datagram);

  // Sends Rerouting_ACKs, and ends the surveys whose answers have arrived.
  void flush();

 private:
  using Reason = rsvp::VpnNack::Reason;

  void set_hose(VpnId vpn, HoseId id, const Hsb& hose, NeighbourId agent);
  void state_sync(const extensions::StateSync& state_sync, NeighbourId agent);
  [[nodiscard]] bool is_tearing_down(std::optional<VpnId> vpn) const;
  void send_dead_links(NeighbourId agent);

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
  PathFinder path_of_;
  std::vector<NeighbourId> agents_;  // the one that surveyed last is last
  std::vector<std::pair<NeighbourId, extensions::StateSync>> open_syncs_;
  std::map<LspName, VpnId> teardowns_;
  std::uint16_t dead_links_serial_ = 0;
};

}  // namespace hydrant::router
