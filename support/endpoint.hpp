// A host and a port, as the command line gives them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant {

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;  // a server that is given 0 takes any free port

  // Parses text such as "127.0.0.1:8080", "[::1]:8080" or "controller.example:8081".
  static Result<Endpoint> parse(std::string_view text);

  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_loopback() const;
};

}  // namespace hydrant
