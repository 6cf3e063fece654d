#include "southbound/wire/host_interfaces.hpp"

#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sys/ioctl.h>

#include "southbound/wire/sockets.hpp"

namespace hydrant::wire {

// Without netlink there is no news, and a dead link is noticed by its Hellos.
HostInterfaces::HostInterfaces()
    : netlink_(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE)) {
  const sockaddr_nl links{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
  if (bind(netlink_.number(), reinterpret_cast<const sockaddr*>(&links), sizeof links) != 0) {
    netlink_ = Descriptor();
  }
}

std::map<IpAddress, unsigned> HostInterfaces::addresses() {
  std::map<IpAddress, unsigned> found;
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return found;
  for (const ifaddrs* entry = list; entry != nullptr; entry = entry->ifa_next) {
    if (const auto address = entry->ifa_addr ? address_in(*entry->ifa_addr) : std::nullopt) {
      found.emplace(*address, if_nametoindex(entry->ifa_name));
    }
  }
  freeifaddrs(list);
  return found;
}

bool HostInterfaces::has_carrier(unsigned index) const {
  if (!netlink_.is_open()) return true;
  ifreq request{};
  return if_indextoname(index, request.ifr_name) != nullptr &&
         ioctl(netlink_.number(), SIOCGIFFLAGS, &request) == 0 &&
         (request.ifr_flags & IFF_RUNNING) != 0;
}

bool HostInterfaces::take_news() {
  bool any = false;
  char unread = 0;
  // ENOBUFS means that there was more than the socket holds.
  while (recv(netlink_.number(), &unread, 1, 0) >= 0 || errno == ENOBUFS) any = true;
  return any;
}

}  // namespace hydrant::wire
