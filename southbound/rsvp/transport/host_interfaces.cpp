#include "southbound/rsvp/transport/host_interfaces.hpp"

#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>

#include "support/sockets.hpp"

namespace hydrant::transport {

namespace {

// This is IFF_LOWER_UP, which the C library does not define. It is used instead of IFF_RUNNING,
// which can take up to a second longer to change.
constexpr unsigned carrier_flag = 1U << 16;

// Calls `visit` for each entry of getifaddrs. Returns false if that call fails.
bool each_entry(auto visit) {
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return false;
  for (const ifaddrs* entry = list; entry != nullptr; entry = entry->ifa_next) visit(*entry);
  freeifaddrs(list);
  return true;
}

}  // namespace

// If netlink is unavailable, no changes are reported, and only Hellos reveal a dead link.
HostInterfaces::HostInterfaces()
    : netlink_(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE)) {
  const sockaddr_nl links{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
  if (bind(netlink_.number(), reinterpret_cast<const sockaddr*>(&links), sizeof links) != 0) {
    netlink_ = Descriptor();
  }
}

std::map<IpAddress, unsigned> HostInterfaces::addresses() {
  std::map<IpAddress, unsigned> found;
  each_entry([&found](const ifaddrs& entry) {
    if (const auto address = entry.ifa_addr ? sockets::address_in(*entry.ifa_addr) : std::nullopt) {
      found.emplace(*address, if_nametoindex(entry.ifa_name));
    }
  });
  return found;
}

bool HostInterfaces::has_carrier(unsigned index) const {
  char name[IF_NAMESIZE] = "";
  if_indextoname(index, name);
  bool has = false;
  const bool is_known = each_entry([&](const ifaddrs& entry) {
    has |= std::strcmp(entry.ifa_name, name) == 0 && (entry.ifa_flags & carrier_flag) != 0;
  });
  return has || !is_known || !netlink_.is_open();
}

bool HostInterfaces::take_changes() {
  bool any = false;
  char unread = 0;
  // ENOBUFS means that the socket overflowed, so there were changes.
  while (recv(netlink_.number(), &unread, 1, 0) >= 0 || errno == ENOBUFS) any = true;
  return any;
}

}  // namespace hydrant::transport
