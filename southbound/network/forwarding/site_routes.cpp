#include "southbound/network/forwarding/site_routes.hpp"

#include <algorithm>
#include <charconv>

namespace hydrant::forwarding {
namespace {

// Returns the address with all but its first `length` bits cleared.
IpAddress network_of(const IpAddress& address, std::size_t length) {
  const auto given = address.bytes();
  if (length >= 8 * given.size()) return address;
  std::array<std::uint8_t, 16> bytes{};
  std::ranges::copy(given.first(length / 8), bytes.begin());
  const unsigned partial_byte_mask = 0xff00U >> (length % 8);
  bytes[length / 8] = static_cast<std::uint8_t>(given[length / 8] & partial_byte_mask);
  return IpAddress::from_bytes(std::span(bytes).first(given.size()));
}

}  // namespace

Result<Prefix> Prefix::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = IpAddress::parse(text.substr(0, slash));
  const std::string_view digits = slash == std::string_view::npos ? "" : text.substr(slash + 1);
  const char* const last = digits.data() + digits.size();
  std::size_t length = 0;
  const auto [end, error] = std::from_chars(digits.data(), last, length);
  if (!address || error != std::errc() || end != last || length > 8 * address->bytes().size()) {
    return fail(ErrorKind::invalid, "it must be a prefix, such as 10.1.0.0/16");
  }
  if (const IpAddress network = network_of(*address, length); network != *address) {
    return fail(ErrorKind::invalid, "{} has host bits set (did you mean {}/{}?)", text,
                network.text(), length);
  }
  return Prefix{*address, length};
}

bool SiteRoutes::add(VpnId vpn, const Prefix& prefix, const SiteLocation& site) {
  return by_length_[vpn][prefix.length].emplace(prefix.address, site).second;
}

const SiteLocation* SiteRoutes::find(VpnId vpn, const IpAddress& address) const {
  const auto routes = by_length_.find(vpn);
  if (routes == by_length_.end()) return nullptr;
  for (const auto& [length, networks] : routes->second) {
    if (length > 8 * address.bytes().size()) continue;
    const auto found = networks.find(network_of(address, length));
    if (found != networks.end()) return &found->second;
  }
  return nullptr;
}

}  // namespace hydrant::forwarding
