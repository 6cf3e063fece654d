// The agent's end of the gRPC stream to the controller. It reconnects by itself.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"
#include "support/endpoint.hpp"

namespace hydrant {

class ControllerLink {
 public:
  // All are called in order, on the link's own thread.
  struct Handlers {
    // Begins each connection, and comes again when the topology is replaced. Every intent follows
    // it, and refers to this topology. A VPN that is not mentioned is to be left alone.
    std::function<void(std::shared_ptr<const Topology>)> on_topology;
    // Each is to be answered by a report, also when that generation is already in place.
    std::function<void(Intent)> on_intent;
    // The controller turned the token down, and the link has given up.
    std::function<void(Error)> on_refused;
  };

  // Tries the controllers in turn until one answers.
  ControllerLink(std::vector<Endpoint> controllers, std::string token, Handlers handlers);
  ~ControllerLink();

  // Never blocks. While the controller is away a report is dropped: it will ask again.
  void send(const Topology& topology, const Report& report);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant
