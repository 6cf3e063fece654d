// Calls to Hydrant's own HTTP ports.
#pragma once

#include <string>

#include "support/endpoint.hpp"
#include "support/http_message.hpp"

namespace hydrant::http {

struct Client {
  Endpoint server;
  std::string token;

  // `target` is an escaped path with its query. Any reply is a result, whatever its status.
  [[nodiscard]] Result<Response> call(const std::string& method, const std::string& target,
                                      const std::string& body = {}) const;
};

}  // namespace hydrant::http
