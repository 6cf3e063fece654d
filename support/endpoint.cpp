#include "support/endpoint.hpp"

#include <charconv>

#include "support/address.hpp"

namespace hydrant {

Result<Endpoint> Endpoint::parse(std::string_view text) {
  const auto refuse = [&] {
    return fail(ErrorKind::invalid, "'{}' is not HOST:PORT, such as 127.0.0.1:8080 or [::1]:8080",
                text);
  };
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return refuse();

  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  } else if (host.find_first_of(":/") != std::string_view::npos) {
    return refuse();
  }

  std::uint16_t port = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + colon + 1, end, port);
  if (host.empty() || error != std::errc() || stop != end) return refuse();
  return Endpoint{std::string(host), port};
}

std::string Endpoint::text() const {
  if (host.find(':') != std::string::npos) return fmt::format("[{}]:{}", host, port);
  return fmt::format("{}:{}", host, port);
}

bool Endpoint::is_loopback() const {
  const auto address = IpAddress::parse(host);
  if (!address) return host == "localhost";
  return address->is_v6() ? address == IpAddress::parse("::1") : address->bytes()[0] == 127;
}

}  // namespace hydrant
