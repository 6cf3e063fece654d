// Which site of a VPN an address belongs to, and at which PE. RSVP does not say: it is what BGP or
// static routes give a PE.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "southbound/rsvp/extensions/hashing.hpp"
#include "support/error.hpp"

namespace hydrant::forwarding {

struct Prefix {
  IpAddress address;
  std::size_t length = 0;

  // "10.1.0.0/16" or "2001:db8::/32".
  static Result<Prefix> parse(std::string_view text);
};

struct Whereabouts {
  IpAddress pe;  // its router ID
  HoseId hose;

  bool operator==(const Whereabouts&) const = default;
};

// Each VPN has addresses of its own, so two may use the same.
class SiteRoutes {
 public:
  // False, with nothing changed, if the VPN already has that prefix.
  bool add(VpnId vpn, const Prefix& prefix, const Whereabouts& site);

  // By the longest prefix that matches.
  [[nodiscard]] const Whereabouts* find(VpnId vpn, const IpAddress& address) const;

 private:
  using Networks = std::unordered_map<IpAddress, Whereabouts, extensions::Hash>;
  std::unordered_map<VpnId, std::map<std::size_t, Networks, std::greater<>>> by_length_;
};

}  // namespace hydrant::forwarding
