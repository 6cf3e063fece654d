// The devices of a datapath: a socket for MPLS in UDP on each link, and a TUN device for each site.
#pragma once

#include <span>

#include "southbound/network/router/config.hpp"
#include "support/descriptor.hpp"

namespace hydrant::datapath {

// Exchanges MPLS-in-UDP datagrams (RFC 7510) with the router at the far end of one link. The
// datagrams that it takes and returns begin with their UDP header.
class LinkSocket {
 public:
  static Result<LinkSocket> open(const router::InterfaceConfig& port);

  [[nodiscard]] const Descriptor& readable() const { return in_; }
  // Returns the next datagram, or nothing if none is waiting. If the datagram did not come from the
  // far end of the link, it is discarded and an empty one is returned. `buffer` is scratch space.
  [[nodiscard]] std::optional<Bytes> receive(std::span<std::uint8_t> buffer) const;
  [[nodiscard]] bool send(ByteView datagram) const;

 private:
  Descriptor in_;
  // Datagrams are sent on a raw socket, because RFC 7510 varies the source port from flow to flow,
  // and a UDP socket has only one port.
  Descriptor out_;
  IpAddress far_address_;
};

// Opens a TUN device, and creates it if need be. Each read or write is one IP packet.
Result<Descriptor> open_tun(const std::string& name);

}  // namespace hydrant::datapath
