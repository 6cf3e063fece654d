#include "southbound/wire/sockets.hpp"

#include <algorithm>
#include <vector>

#include <poll.h>
#include <sys/eventfd.h>

namespace hydrant::wire {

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

void Waiter::wait(std::span<const Descriptor> sockets,
                  std::chrono::steady_clock::time_point deadline) {
  using namespace std::chrono;
  std::vector<pollfd> watched{{event_.number(), POLLIN, 0}};
  for (const Descriptor& socket : sockets) watched.push_back({socket.number(), POLLIN, 0});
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
