// The gRPC server to which agents connect.
#pragma once

#include <functional>
#include <memory>

#include "controller/controller.hpp"
#include "support/endpoint.hpp"
#include "support/tls.hpp"

namespace hydrant {

// Serves the `Southbound` service of schema/agent.proto. For each agent it checks the token, opens
// a session with the dispatcher, and carries messages in both directions until the stream ends.
// Destroying the server ends all streams.
class AgentServer {
 public:
  // Returns whether this value of an Authorization header admits an agent. The check is repeated at
  // least once a second, so that revoking a token ends the stream.
  using AccessCheck = std::function<bool(std::string_view authorization)>;

  AgentServer(Controller& controller, AccessCheck access_check);
  ~AgentServer();

  // Starts listening. Returns the endpoint with the port that was bound, which matters if port 0
  // was asked for.
  Result<Endpoint> start(Endpoint endpoint, const std::optional<TlsIdentity>& tls = {});

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant
