// A transport that sends RSVP as IP protocol 46 on this host's own interfaces. The process needs
// the capability CAP_NET_RAW.
#pragma once

#include "southbound/rsvp/transport/transport.hpp"

namespace hydrant::transport {

// Ties one of a speaker's interfaces to the Linux interface that has `address`.
struct RawInterface {
  rsvp::InterfaceId id;
  IpAddress address;
};

class RawTransport : public Transport {
 public:
  // Returns each interface that has lost (false) or regained (true) its carrier since the last
  // call. Before the first call, all are assumed to have a carrier. A change also ends a wait in
  // `receive`.
  virtual std::vector<std::pair<rsvp::InterfaceId, bool>> take_carrier_changes() = 0;
};

// Opens the raw sockets. `address` is the speaker's own, and must belong to this host. A packet
// that arrives on an interface outside `interfaces` is marked as arriving on `rsvp::routed`. If
// `interfaces` is not empty, the transport also intercepts IPv4 packets with Router Alert that pass
// through the host, as a router must.
Result<std::unique_ptr<RawTransport>> open_raw(const IpAddress& address,
                                               const std::vector<RawInterface>& interfaces = {});

}  // namespace hydrant::transport
