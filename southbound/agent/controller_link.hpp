// The agent's end of the gRPC stream to the controller.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "controller/model/ce_datagram.hpp"
#include "controller/model/hose_request.hpp"
#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"
#include "support/endpoint.hpp"

namespace hydrant::agent {

// Keeps a stream open to whichever controller leads, on a thread of its own, and reconnects by
// itself. It calls the handlers for the messages that arrive, and gathers the data given to `send`
// into the next outgoing message.
class ControllerLink {
 public:
  // The handlers are called one at a time, on the link's own thread.
  struct Handlers {
    // Called at the start of each connection, and again when the topology is replaced. The intents
    // that follow refer to this topology. A VPN that has no intent is to be left alone.
    std::function<void(std::shared_ptr<const Topology>)> on_topology;
    // Each intent must be answered by a report, even if its generation is already in place.
    std::function<void(Intent)> on_intent;
    // Called at the end of each connection that brought a topology.
    std::function<void()> on_detached;
    // Called when a message brings a fencing token. If the same message hands VPNs over,
    // `on_handed_over` is called for them first.
    std::function<void(FencingToken)> on_fencing_token;
    // Called when the controller has refused the agent's API token. The link then
    // stops reconnecting.
    std::function<void(Error)> on_refused;
    // Called when another agent has taken this VPN over. This agent must forget the VPN, and leave
    // it in the network.
    std::function<void(VpnId)> on_handed_over;
    std::function<void(CeDatagram)> on_ce_datagram;
    std::function<void(HoseRequest)> on_hose_request_refused;
  };

  struct Settings {
    std::vector<Endpoint> controllers;  // tried in turn until one leads
    std::string token;
    // The name identifies this agent to the controller, and decides its share of the PEs.
    std::string name;
    // Certificates in PEM. If given, the stream uses TLS, and the controller's certificate must
    // chain to one of them.
    std::optional<std::string> trusted_certificates;
  };

  ControllerLink(Settings settings, Handlers handlers);
  ~ControllerLink();

  // Sending never blocks. `topology` is the topology that the data refers to. The data is dropped
  // if that topology has been replaced or there is no connection. The controller later sends its
  // intents again, which brings it new reports.
  void send(const Topology& topology, const AgentUpdate& update);
  void send(const Topology& topology, const CeDatagram& ce_datagram);
  // Returns false if the request is dropped, in which case no answer will come.
  bool send(const Topology& topology, const HoseRequest& hose_request);
  void send_counters(const Topology& topology, const std::map<std::string, std::uint64_t>& totals);

  // Ends the present connection, if there is one, and makes another.
  void reconnect();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant::agent
