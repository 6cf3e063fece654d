// Builds the flowspec that a router sends upstream (RFC 2210, 3.2; RFC 3209, 2.6). The rate comes
// from admission_control.hpp, and this file works out the other parameters.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::router {

// The largest packet that these routers carry.
inline constexpr std::uint32_t link_mtu = 1500;

// The parameters of downstream flowspecs, other than the rate, that a router passes upstream.
struct ServiceParameters {
  static ServiceParameters of(const rsvp::Traffic& flowspec);
  // Combines these with the parameters of another branch or another sender.
  void merge(const ServiceParameters& other);

  std::uint32_t max_packet = link_mtu;
  bool is_null = false;  // the Null Service of RFC 2997 was requested

  bool operator==(const ServiceParameters&) const = default;
};

// The guaranteed service is refused, because these routers cannot bound delay.
inline bool is_supported(const rsvp::Traffic& flowspec) {
  return !flowspec.guarantee;
}

// Returns a token bucket with this rate. If `tspec` already has this rate, the bucket's other
// parameters are copied from it. The packet size is limited to `link_mtu`.
rsvp::Traffic traffic_with_rate(const std::optional<rsvp::Traffic>& tspec, Bandwidth rate);

// Returns the flowspec that answers `sender` with this rate. Its maximum packet size is the
// smallest of four limits: the sender's packet size, the ADSPEC's path MTU, `downstream.max_packet`
// and `link_mtu`.
rsvp::Traffic flowspec_for(const rsvp::SenderDescriptor& sender, Bandwidth rate,
                           const ServiceParameters& downstream);

}  // namespace hydrant::router
