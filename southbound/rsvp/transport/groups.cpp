#include "southbound/rsvp/transport/groups.hpp"

#include "support/sockets.hpp"

namespace hydrant::transport {
namespace {

constexpr std::size_t most_holders = 64;

}  // namespace

void Groups::join(const IpAddress& group, const std::vector<unsigned>& interfaces) {
  if (group.is_v6() || has(group)) return;
  std::vector<Membership>& held = memberships_[group];
  for (const unsigned interface : interfaces) {
    const ip_mreqn request{sockets::as<in_addr>(group), {}, static_cast<int>(interface)};
    for (std::size_t holder = 0; holder < most_holders; ++holder) {
      if (holder == holders_.size())
        holders_.emplace_back(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
      const bool joined =
          sockets::set_option(holders_[holder], IPPROTO_IP, IP_ADD_MEMBERSHIP, request);
      if (joined) held.push_back({holder, request});
      if (joined || errno != ENOBUFS) break;
    }
  }
}

void Groups::leave(const IpAddress& group) {
  const auto left = memberships_.extract(group);
  if (!left) return;
  for (const Membership& membership : left.mapped()) {
    sockets::set_option(holders_[membership.holder], IPPROTO_IP, IP_DROP_MEMBERSHIP,
                        membership.request);
  }
}

}  // namespace hydrant::transport
