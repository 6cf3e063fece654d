// Membership of IPv4 multicast groups. Linux allows a socket only a few, and a raw socket hears the
// groups that any socket has joined, so idle sockets hold them.
#pragma once

#include <map>
#include <vector>

#include <netinet/in.h>

#include "support/address.hpp"
#include "support/descriptor.hpp"

namespace hydrant::transport {

class MulticastGroups {
 public:
  // Where the system refuses, the group is not heard. Its members still get each message by
  // unicast.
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
