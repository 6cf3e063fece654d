// The agent's end of the gRPC stream to the controller. It reconnects by itself.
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

class ControllerLink {
 public:
  // All are called in order, on the link's own thread.
  struct Handlers {
    // Begins each connection, and comes again when the topology is replaced. Every intent follows
    // it, and refers to this topology. A VPN that is not mentioned is to be left alone.
    std::function<void(std::shared_ptr<const Topology>)> on_topology;
    // Each is to be answered by a report, also when that generation is already in place.
    std::function<void(Intent)> on_intent;
    // Ends each connection.
    std::function<void()> on_detached;
    // Comes after the VPNs that were handed over with it.
    std::function<void(FencingToken)> on_fencing_token;
    // The controller turned the token down, and the link has given up.
    std::function<void(Error)> on_refused;
    // Another agent signals this VPN now: forget it, and tear nothing down.
    std::function<void(VpnId)> on_handed_over;
    std::function<void(CeDatagram)> on_ce_datagram;
    std::function<void(HoseRequest)> on_hose_request_refused;
  };

  struct Settings {
    std::vector<Endpoint> controllers;  // tried in turn until one leads
    std::string token;
    std::string name;  // tells this agent from the others, and decides its share of the PEs
    // With this PEM text, the stream is TLS, and the controller's certificate must lead to it.
    std::optional<std::string> trusted_certificates;
  };

  ControllerLink(Settings settings, Handlers handlers);
  ~ControllerLink();

  // These never block. While the controller is away they are dropped: it will ask again.
  void send(const Topology& topology, const AgentUpdate& update);
  void send(const Topology& topology, const CeDatagram& ce_datagram);
  // False if it is dropped, as then no answer will come.
  bool send(const Topology& topology, const HoseRequest& hose_request);
  void send_counters(const Topology& topology, const std::map<std::string, std::uint64_t>& totals);

  // Ends the present connection, if there is one, and makes another.
  void reconnect();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant::agent
