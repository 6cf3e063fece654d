// The HTTP server behind every port that Hydrant opens: routes, limits and problem documents.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "support/endpoint.hpp"
#include "support/http/message.hpp"
#include "support/tls.hpp"

namespace hydrant::http {

class Server {
 public:
  // Each connection has a thread, so handlers run many at once, and may wait.
  using Handler = std::function<Response(const Request&)>;
  // Sees a request before its body is read, and may turn it away.
  using Guard = std::function<std::optional<Response>(const Request&)>;

  Server();
  ~Server();  // stops listening, and waits for the handlers that are running

  // In "/links/{name}/down", `name` takes one segment, which may hold an escaped slash.
  void route(std::string method, std::string_view pattern, Handler handler);
  void guard(Guard guard);
  // From then on it speaks nothing but HTTPS.
  Result<> use_tls(const TlsIdentity& identity);

  // Takes the port, and returns the endpoint that it really has. Clients wait until `serve`.
  Result<Endpoint> bind(const Endpoint& endpoint);
  // Serves in the background.
  void serve();
  // Both at once.
  Result<Endpoint> start(const Endpoint& endpoint);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant::http
