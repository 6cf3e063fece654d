// The HTTP server behind every HTTP port that Hydrant opens.
//
// cpp-httplib parses and writes the messages. It is wrapped because the version in Debian 12 is not
// safe to expose by itself. That version puts no limit on headers, on chunked bodies or on the time
// that a request takes. It serves only eight connections at once, and it matches paths with
// std::regex, which overflows the stack on a long path. The wrapper supplies the missing limits, a
// thread for each connection, and its own routing. It also spares its callers from including
// httplib.h, which is slow to compile.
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

// Serves routes on one port. Add the routes, the guard and TLS first, and then call `start`. The
// errors that the server itself reports are RFC 9457 problem documents.
class Server {
 public:
  // Each connection has its own thread, so many handlers may run at once, and a handler may block.
  using Handler = std::function<Response(const Request&)>;
  // Checks a request before its body is read. It returns a response to reject the request, or
  // nothing to let it through.
  using Guard = std::function<std::optional<Response>(const Request&)>;

  Server();
  ~Server();  // stops listening, and waits for the handlers that are running

  // Adds a route. In a pattern such as "/links/{name}/down", `{name}` matches one segment, which
  // may contain an escaped slash.
  void route(std::string method, std::string_view pattern, Handler handler);
  void guard(Guard guard);
  // Makes the server accept only HTTPS.
  Result<> use_tls(const TlsIdentity& identity);

  // Binds the port, and returns the endpoint with the actual port number. Clients that connect wait
  // until `serve` is called.
  Result<Endpoint> bind(const Endpoint& endpoint);
  // Starts serving on background threads, and returns.
  void serve();
  // Calls `bind` and then `serve`.
  Result<Endpoint> start(const Endpoint& endpoint);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace hydrant::http
