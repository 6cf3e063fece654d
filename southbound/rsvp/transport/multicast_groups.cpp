#include "southbound/rsvp/transport/multicast_groups.hpp"

#include "support/sockets.hpp"

namespace hydrant::transport {
namespace {

constexpr std::size_t most_sockets = 64;

}  // namespace

void MulticastGroups::join(const IpAddress& group, const std::vector<unsigned>& interfaces) {
  if (group.is_v6() || has(group)) return;
  std::vector<Membership>& held = memberships_[group];
  for (const unsigned interface : interfaces) {
    const ip_mreqn request{sockets::as<in_addr>(group), {}, static_cast<int>(interface)};
    for (std::size_t socket_index = 0; socket_index < most_sockets; ++socket_index) {
      if (socket_index == sockets_.size()) {
        sockets_.emplace_back(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
      }
      const bool joined =
          sockets::set_option(sockets_[socket_index], IPPROTO_IP, IP_ADD_MEMBERSHIP, request);
      if (joined) held.push_back({socket_index, request});
      // ENOBUFS means that this socket can join no more groups, so the next one is tried.
      if (joined || errno != ENOBUFS) break;
    }
  }
}

void MulticastGroups::leave(const IpAddress& group) {
  const auto left = memberships_.extract(group);
  if (!left) return;
  for (const Membership& membership : left.mapped()) {
    sockets::set_option(sockets_[membership.socket_index], IPPROTO_IP, IP_DROP_MEMBERSHIP,
                        membership.request);
  }
}

}  // namespace hydrant::transport
