// The flowspec that a router sends upstream (RFC 2210, 3.2; RFC 3209, 2.6). Its rate is a matter of
// admission, in sharing.hpp. The rest is worked out here.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::router {

// The largest packet that these routers carry.
inline constexpr std::uint32_t link_mtu = 1500;

// What the reservations downstream ask for, besides their rate.
struct ServiceParameters {
  static ServiceParameters of(const rsvp::Traffic& flowspec);
  // Takes in what another branch, or another sender's reservation, asks for.
  void merge(const ServiceParameters& other);

  std::uint32_t max_packet = link_mtu;
  bool is_null = false;

  bool operator==(const ServiceParameters&) const = default;
};

// The guaranteed service promises a bound on delay, which these routers cannot keep.
inline bool is_supported(const rsvp::Traffic& flowspec) {
  return !flowspec.guarantee;
}

// This rate, with the rest of the sender's token bucket if that is of the same rate.
rsvp::Traffic traffic_with_rate(const std::optional<rsvp::Traffic>& tspec, Bandwidth rate);

// Its packet size is the least of the sender's, of the path MTU so far, and of `downstream`'s.
rsvp::Traffic flowspec_for(const rsvp::SenderDescriptor& sender, Bandwidth rate,
                           const ServiceParameters& downstream);

}  // namespace hydrant::router
