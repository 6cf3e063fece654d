// IP protocol 46 on this host's own interfaces. It needs CAP_NET_RAW.
#pragma once

#include "southbound/rsvp/transport/transport.hpp"

namespace hydrant::transport {

// The Linux interface is the one that has the address.
struct RawInterface {
  rsvp::InterfaceId id;
  IpAddress address;
};

class RawTransport : public Transport {
 public:
  // The interfaces that have lost or regained their carrier since the last call; at first, all are
  // taken to have it. A change ends a wait in `receive`.
  virtual std::vector<std::pair<rsvp::InterfaceId, bool>> take_carrier_changes() = 0;
};

// `address` is the speaker's own, and must be one of this host's. Packets of any interface that is
// not listed arrive as `routed`. With `interfaces`, it also takes the IPv4 Paths that pass through
// with Router Alert, as a router must.
Result<std::unique_ptr<RawTransport>> open_raw(const IpAddress& address,
                                               const std::vector<RawInterface>& interfaces = {});

}  // namespace hydrant::transport
