// Calls to Hydrant's own HTTP ports.
#pragma once

#include <string>

#include "support/endpoint.hpp"
#include "support/http/message.hpp"

namespace hydrant::http {

struct Client {
  Endpoint server;
  std::string token;
  bool uses_tls = false;
  std::string trusted;  // a PEM file of certificates, to trust in place of the system's

  // `target` is an escaped path with its query. Any reply is a result, whatever its status.
  [[nodiscard]] Result<Response> call(const std::string& method, const std::string& target,
                                      const std::string& body = {}) const;

  // Hands a stream of server-sent events to `sink` as it comes, until either side ends it.
  [[nodiscard]] Result<Response> follow(const std::string& target, const Sink& sink) const;
};

}  // namespace hydrant::http
