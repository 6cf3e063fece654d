// The controller's end of the agents' gRPC streams.
#pragma once

#include <functional>
#include <memory>

#include "controller/controller.hpp"
#include "support/endpoint.hpp"
#include "support/tls.hpp"

namespace hydrant {

class AgentServer {
 public:
  // Whether the value of an Authorization header lets an agent in. It is asked again every second.
  using AccessCheck = std::function<bool(std::string_view authorization)>;

  AgentServer(Controller& controller, AccessCheck access_check);
  ~AgentServer();

  // Returns the endpoint that it really has.
  Result<Endpoint> start(Endpoint endpoint, const std::optional<TlsIdentity>& tls = {});

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant
