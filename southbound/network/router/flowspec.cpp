#include "southbound/network/router/flowspec.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

// Some routers send a packet size of zero, to say that they know of no limit.
std::uint32_t within_link_mtu(std::uint32_t max_packet) {
  return max_packet == 0 ? link_mtu : std::min(max_packet, link_mtu);
}

}  // namespace

ServiceParameters ServiceParameters::of(const rsvp::Traffic& flowspec) {
  return {within_link_mtu(flowspec.max_packet), flowspec.is_null};
}

void ServiceParameters::merge(const ServiceParameters& other) {
  max_packet = std::min(max_packet, other.max_packet);
  is_null |= other.is_null;
}

rsvp::Traffic traffic_with_rate(const std::optional<rsvp::Traffic>& tspec, Bandwidth rate) {
  rsvp::Traffic traffic = tspec && tspec->bandwidth() == rate ? *tspec : rsvp::Traffic::of(rate);
  traffic.max_packet = within_link_mtu(traffic.max_packet);
  return traffic;
}

rsvp::Traffic flowspec_for(const rsvp::SenderDescriptor& sender, Bandwidth rate,
                           const ServiceParameters& downstream) {
  const std::optional<rsvp::Traffic>& tspec = sender.tspec;
  const bool takes_null_offer =
      downstream.is_null && rate == Bandwidth() && tspec && tspec->null_offer;
  rsvp::Traffic flowspec =
      takes_null_offer ? rsvp::Traffic::null(*tspec->null_offer) : traffic_with_rate(tspec, rate);
  flowspec.null_offer.reset();

  const std::uint32_t sender_max_packet =
      tspec && !takes_null_offer ? tspec->max_packet : flowspec.max_packet;
  const std::uint32_t path_mtu = rsvp::path_mtu_in(sender.adspec).value_or(link_mtu);
  flowspec.max_packet = std::min(
      {within_link_mtu(sender_max_packet), within_link_mtu(path_mtu), downstream.max_packet});
  flowspec.min_unit = std::min(flowspec.min_unit, flowspec.max_packet);
  return flowspec;
}

}  // namespace hydrant::router
