// The routes from a VPN's addresses to its sites. RSVP does not carry them, so a PE has to get them
// from elsewhere, as real PEs do from BGP or static routes.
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

  // Parses text such as "10.1.0.0/16" or "2001:db8::/32". Host bits must be zero.
  static Result<Prefix> parse(std::string_view text);
};

// The PE to which a site is attached, and the site's hose there.
struct SiteLocation {
  IpAddress pe;  // the PE's router ID
  HoseId hose;

  bool operator==(const SiteLocation&) const = default;
};

// A routing table for each VPN. The tables are separate, so two VPNs may use the same addresses.
class SiteRoutes {
 public:
  // Returns false, and changes nothing, if the VPN already has that prefix.
  bool add(VpnId vpn, const Prefix& prefix, const SiteLocation& site);

  // Returns the site with the longest matching prefix, or null if none matches.
  [[nodiscard]] const SiteLocation* find(VpnId vpn, const IpAddress& address) const;

 private:
  using Networks = std::unordered_map<IpAddress, SiteLocation, extensions::Hash>;
  std::unordered_map<VpnId, std::map<std::size_t, Networks, std::greater<>>> by_length_;
};

}  // namespace hydrant::forwarding
