// Joins and leaves IPv4 multicast groups for the raw transport.
#pragma once

#include <map>
#include <vector>

#include <netinet/in.h>

#include "support/address.hpp"
#include "support/descriptor.hpp"

namespace hydrant::transport {

// Linux lets one socket join only a few groups. A raw socket, however, receives the packets of
// every group that any socket has joined. This class therefore spreads the memberships over UDP
// sockets that are used for nothing else.
class MulticastGroups {
 public:
  // Joins the group on each interface, given by its Linux index. A failure is ignored, because the
  // group's members also get each message by unicast.
  void join(const IpAddress& group, const std::vector<unsigned>& interfaces);
  void leave(const IpAddress& group);

  [[nodiscard]] bool has(const IpAddress& group) const { return memberships_.contains(group); }

 private:
  struct Membership {
    std::size_t socket_index;
    ip_mreqn request;
  };

  std::vector<Descriptor> sockets_;
  std::map<IpAddress, std::vector<Membership>> memberships_;
};

}  // namespace hydrant::transport
