#include "support/sockets.hpp"

#include <algorithm>
#include <memory>
#include <vector>

#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/eventfd.h>

namespace hydrant::sockets {

SocketAddress::SocketAddress(const IpAddress& address) {
  const auto store = [this](const auto& typed) {
    size = sizeof typed;
    std::memcpy(&storage, &typed, sizeof typed);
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
  // The FORCE options can set a size above the system's maximum, but need CAP_NET_ADMIN. Without
  // that capability, the ordinary options are used.
  if (!set_option(socket, SOL_SOCKET, SO_RCVBUFFORCE, size)) {
    set_option(socket, SOL_SOCKET, SO_RCVBUF, size);
  }
  if (!set_option(socket, SOL_SOCKET, SO_SNDBUFFORCE, size)) {
    set_option(socket, SOL_SOCKET, SO_SNDBUF, size);
  }
}

Result<Descriptor> open_udp_socket(const Endpoint& endpoint, Role role) {
  const addrinfo wanted{.ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  const int status =
      getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &wanted, &found);
  if (status != 0) {
    return fail(ErrorKind::failed, "cannot find {}: {}", endpoint.host, gai_strerror(status));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  Descriptor socket(::socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const auto attach = role == Role::listens ? bind : connect;
  if (!socket.is_open() || attach(socket.number(), found->ai_addr, found->ai_addrlen) != 0) {
    return fail(ErrorKind::failed, "cannot {} UDP {}: {}",
                role == Role::listens ? "listen on" : "reach", endpoint.text(),
                system_error_text());
  }
  enlarge_buffers(socket);
  return socket;
}

Endpoint local_endpoint(const Descriptor& socket) {
  SocketAddress address;
  char host[NI_MAXHOST] = "";
  char port[NI_MAXSERV] = "0";
  getsockname(socket.number(), address.get(), &address.size);
  getnameinfo(address.get(), address.size, host, sizeof host, port, sizeof port,
              NI_NUMERICHOST | NI_NUMERICSERV);
  return {host, static_cast<std::uint16_t>(std::stoi(port))};
}

Waiter::Waiter() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

void Waiter::wait(std::initializer_list<const Descriptor*> sockets,
                  std::chrono::steady_clock::time_point deadline) {
  using namespace std::chrono;
  const nanoseconds left = std::max(deadline, steady_clock::time_point()) - steady_clock::now();
  if (left <= nanoseconds()) return;
  std::vector<pollfd> watched{{event_.number(), POLLIN, 0}};
  for (const Descriptor* socket : sockets) watched.push_back({socket->number(), POLLIN, 0});
  const timespec timeout{floor<seconds>(left).count(), (left % seconds(1)).count()};
  ppoll(watched.data(), watched.size(), &timeout, nullptr);
  eventfd_t count = 0;
  if (watched.front().revents != 0) eventfd_read(event_.number(), &count);
}

void Waiter::interrupt() {
  eventfd_write(event_.number(), 1);
}

}  // namespace hydrant::sockets
