// Helpers for the socket API, which the UDP and raw IP transports share.
#pragma once

#include <chrono>
#include <cstring>

#include <sys/socket.h>

#include "support/address.hpp"
#include "support/descriptor.hpp"
#include "support/endpoint.hpp"

namespace hydrant::sockets {

inline constexpr std::size_t longest_datagram = 65'535;

// An event loop reads at most this many packets in one iteration, so that it still gets to send
// replies under a flood.
inline constexpr std::size_t packets_in_a_turn = 512;

// A socket address of any family with its size, in the form that system calls take and fill in.
struct SocketAddress {
  SocketAddress() = default;
  explicit SocketAddress(const IpAddress& address);

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
};

// Returns the IP address in a socket address, or nothing if its family is not IPv4 or IPv6.
std::optional<IpAddress> address_in(const sockaddr& address);

// Converts an address to `T`, which must be in_addr or in6_addr to match the address's family.
template <typename T>
T as(const IpAddress& address) {
  T converted{};
  std::memcpy(&converted, address.bytes().data(), sizeof converted);
  return converted;
}

bool set_option(const Descriptor& socket, int level, int name, const auto& value) {
  return setsockopt(socket.number(), level, name, &value, sizeof value) == 0;
}

// Raises the socket's send and receive buffers to 16 MiB, or as far as the system allows.
void enlarge_buffers(const Descriptor& socket);

enum class Role { listens, connects };

// Opens a non-blocking UDP socket, and binds or connects it to the endpoint according to `role`.
Result<Descriptor> open_udp_socket(const Endpoint& endpoint, Role role);
Endpoint local_endpoint(const Descriptor& socket);

// Lets an event loop sleep until it has work. Another thread can wake it with `interrupt`.
class Waiter {
 public:
  Waiter();

  // Blocks until one of the sockets is readable, the deadline passes, or `interrupt` is called.
  void wait(std::initializer_list<const Descriptor*> sockets,
            std::chrono::steady_clock::time_point deadline);
  void interrupt();

 private:
  Descriptor event_;
};

}  // namespace hydrant::sockets
