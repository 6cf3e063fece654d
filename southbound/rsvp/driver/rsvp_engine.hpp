// The southbound agent: it makes the network hold what each intent says, and reports when it does.
// It does no I/O and reads no clock. A turn is
//
//   for (packet : arrived) agent.receive(packet, now);      // and any of set_topology, submit, ...
//   for (packet : agent.flush(now)) transmit(packet);
//   tell the controller agent.take_output();
//   sleep until agent.next_wake(), the next packet or the next intent
#pragma once

#include <memory>
#include <vector>

#include "controller/model/ce_datagram.hpp"
#include "controller/model/hose_request.hpp"
#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"
#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/driver/settings.hpp"

namespace hydrant::rsvp_driver {

// What a CE has asked of its PE. The answer is an intent that has it, or `RsvpEngine::refuse`.
struct ReceivedHoseRequest {
  using Kind = HoseRequest::Kind;

  Kind kind = Kind::resize;
  VpnId vpn;
  HoseId hose;
  NodeId pe;
  rsvp::HoseSizes sizes;
  rsvp::PassedOn policy;  // the request's POLICY_DATA, and other objects that routers do not read

  bool operator==(const ReceivedHoseRequest&) const = default;
};

inline HoseRequest hose_request_of(const ReceivedHoseRequest& request, const Topology& topology) {
  return {request.kind,
          topology.node(request.pe).name,
          request.vpn,
          request.hose,
          {request.sizes.send, request.sizes.receive}};
}

struct News : AgentUpdate {
  std::vector<ReceivedHoseRequest> requests;
  std::vector<CeDatagram> ce_datagrams;
};

class RsvpEngine {
 public:
  explicit RsvpEngine(Settings settings);
  RsvpEngine(RsvpEngine&&) noexcept;
  RsvpEngine& operator=(RsvpEngine&&) noexcept;
  ~RsvpEngine();

  // It comes before any intent. Intents that came before it are void until they are given again.
  void set_topology(std::shared_ptr<const Topology> topology);

  // The latest intent for a VPN is the truth, whatever its generation. Each is answered by a
  // report, unless another replaces it first. A VPN that later breaks, or heals, is reported again.
  void submit(Intent intent);

  // Forgets a VPN that another agent now signals, and tears nothing down.
  void hand_over(VpnId vpn);
  // Every VPN that was handed over with this token must have been forgotten first.
  void set_fencing_token(FencingToken token);

  // The stream to the controller is lost, so any VPN may be another agent's by now. The agent
  // changes nothing more, and reads the routers again once it has a topology. Plain LSPs, which
  // would expire, are still refreshed.
  void detach();

  void refuse(const ReceivedHoseRequest& request);
  void deliver(const CeDatagram& ce_datagram);
  void set_keys(std::shared_ptr<const session::Keys> keys);

  void receive(const rsvp::Packet& packet, session::Time now);
  // Also does all that is due by `now`.
  [[nodiscard]] std::vector<rsvp::Packet> flush(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  [[nodiscard]] News take_output();

  [[nodiscard]] const session::Counters& counters() const;
  // Whether every intent has had its report, and all has been delivered that can be.
  [[nodiscard]] bool is_quiet() const;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace hydrant::rsvp_driver
