// What the wires share of the socket interface.
#pragma once

#include <chrono>
#include <cstring>

#include <sys/socket.h>

#include "support/address.hpp"
#include "support/descriptor.hpp"
#include "support/endpoint.hpp"

namespace hydrant::sockets {

inline constexpr std::size_t longest_datagram = 65'535;

// A turn of a speaker takes no more packets than this, so that it also gets to answer them.
inline constexpr std::size_t packets_in_a_turn = 512;

struct SocketAddress {
  SocketAddress() = default;
  explicit SocketAddress(const IpAddress& address);

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
};

// Nothing, for a family other than IPv4 and IPv6.
std::optional<IpAddress> address_in(const sockaddr& address);

// `T` is in_addr or in6_addr, whichever has the address's family.
template <typename T>
T as(const IpAddress& address) {
  T converted{};
  std::memcpy(&converted, address.bytes().data(), sizeof converted);
  return converted;
}

bool set_option(const Descriptor& socket, int level, int name, const auto& value) {
  return setsockopt(socket.number(), level, name, &value, sizeof value) == 0;
}

// As large as the system lets this process have them.
void enlarge_buffers(const Descriptor& socket);

enum class Role { listens, connects };

// It does not block.
Result<Descriptor> open_udp_socket(const Endpoint& endpoint, Role role);
Endpoint local_endpoint(const Descriptor& socket);

class Waiter {
 public:
  Waiter();

  // Until one of the sockets can be read, or `deadline`, or an `interrupt`.
  void wait(std::initializer_list<const Descriptor*> sockets,
            std::chrono::steady_clock::time_point deadline);
  void interrupt();

 private:
  Descriptor event_;
};

}  // namespace hydrant::sockets
