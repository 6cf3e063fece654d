// An HTTP client for Hydrant's own servers.
#pragma once

#include <string>

#include "support/endpoint.hpp"
#include "support/http/message.hpp"

namespace hydrant::http {

// The address and credentials of one server. Each call opens a new connection.
struct Client {
  Endpoint server;
  std::string token;
  bool uses_tls = false;
  std::string trusted;  // the path of a PEM file of certificates to trust instead of the system's

  // Sends one request. `target` is an escaped path with its query. Any response counts as success,
  // whatever its status; an error means that no response arrived.
  [[nodiscard]] Result<Response> call(const std::string& method, const std::string& target,
                                      const std::string& body = {}) const;

  // Requests a stream of server-sent events, and passes it to `sink` as it arrives, until either
  // side ends it. If the status is not 200, the body is returned in the response instead.
  [[nodiscard]] Result<Response> follow(const std::string& target, const Sink& sink) const;
};

}  // namespace hydrant::http
