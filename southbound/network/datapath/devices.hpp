// Where a real router's packets come and go: MPLS in UDP on its links, and a TUN device for a site.
#pragma once

#include <span>

#include "southbound/network/router/config.hpp"
#include "support/descriptor.hpp"

namespace hydrant::datapath {

// It speaks only to the router at the far end of one link, and hears only that one. Datagrams have
// their UDP header.
class LinkSocket {
 public:
  static Result<LinkSocket> open(const router::PortConfig& port);

  [[nodiscard]] const Descriptor& readable() const { return in_; }
  // None if nothing waits, and no bytes for a datagram from a stranger.
  [[nodiscard]] std::optional<Bytes> receive(std::span<std::uint8_t> buffer) const;
  [[nodiscard]] bool send(ByteView datagram) const;

 private:
  Descriptor in_;
  Descriptor out_;  // raw, as a UDP socket has one source port and RFC 7510 wants one for each flow
  IpAddress far_address_;
};

// Makes the device, unless it is there. Each read and write is one IP packet.
Result<Descriptor> open_tun(const std::string& name);

}  // namespace hydrant::datapath
