#include "southbound/wire/sockets.hpp"

#include <algorithm>
#include <vector>

#include <netinet/in.h>
#include <poll.h>
#include <sys/eventfd.h>

namespace hydrant::wire {

SocketAddress::SocketAddress(const IpAddress& address) {
  const auto store = [this](const auto& typed) {
    std::memcpy(&storage, &typed, size = sizeof typed);
  };
  if (address.is_v6()) {
    store(sockaddr_in6{.sin6_family = AF_INET6, .sin6_addr = as<in6_addr>(address)});
  } else {
    store(sockaddr_in{.sin_family = AF_INET, .sin_addr = as<in_addr>(address)});
  }
}

std::optional<IpAddress> address_in(const sockaddr& address) {
  if (address.sa_family == AF_INET6) {
    return IpAddress::from_bytes(reinterpret_cast<const sockaddr_in6&>(address).sin6_addr.s6_addr);
  }
  if (address.sa_family != AF_INET) return std::nullopt;
  return IpAddress::v4(ntohl(reinterpret_cast<const sockaddr_in&>(address).sin_addr.s_addr));
}

void enlarge_buffers(const Descriptor& socket) {
  constexpr int size = 16 << 20;
  if (!set_option(socket, SOL_SOCKET, SO_RCVBUFFORCE, size)) {
    set_option(socket, SOL_SOCKET, SO_RCVBUF, size);
  }
  if (!set_option(socket, SOL_SOCKET, SO_SNDBUFFORCE, size)) {
    set_option(socket, SOL_SOCKET, SO_SNDBUF, size);
  }
}

Waiter::Waiter() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

void Waiter::wait(std::initializer_list<const Descriptor*> sockets,
                  std::chrono::steady_clock::time_point deadline) {
  using namespace std::chrono;
  std::vector<pollfd> watched{{event_.number(), POLLIN, 0}};
  for (const Descriptor* socket : sockets) watched.push_back({socket->number(), POLLIN, 0});
  const auto now = steady_clock::now();
  const nanoseconds left = std::max(deadline, now) - now;
  const timespec timeout{floor<seconds>(left).count(), (left % seconds(1)).count()};
  ppoll(watched.data(), watched.size(), &timeout, nullptr);
  eventfd_t count = 0;
  if (watched.front().revents != 0) eventfd_read(event_.number(), &count);
}

void Waiter::interrupt() {
  eventfd_write(event_.number(), 1);
}

}  // namespace hydrant::wire
