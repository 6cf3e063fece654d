#include "support/http_socket.hpp"

#include <poll.h>

#include "controller/model/limits.hpp"

namespace hydrant::http {

using namespace std::chrono_literals;

void BoundedSocket::allow(std::size_t bytes, std::chrono::seconds time) {
  budget_ = bytes;
  deadline_ = Clock::now() + time;
}

void BoundedSocket::discard_input() {
  shutdown(socket(), SHUT_WR);
  allow(4 * limits::input_bytes, 2s);
  std::array<char, 16384> discarded{};
  while (read(discarded.data(), discarded.size()) > 0) {
  }
}

bool BoundedSocket::await(short events, Clock::time_point deadline) const {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
  std::array<pollfd, 2> watched{{{socket(), events, 0}, {stopping_.number(), POLLIN, 0}}};
  return left > 0ms && poll(watched.data(), watched.size(), static_cast<int>(left.count())) > 0 &&
         watched[0].revents != 0;
}

bool BoundedSocket::is_readable() const {
  return !unread_.empty() || await(POLLIN, deadline_);
}

bool BoundedSocket::is_writable() const {
  return await(POLLOUT, Clock::now() + 10s);
}

ssize_t BoundedSocket::read(char* into, std::size_t size) {
  if (has_overrun() || !is_readable()) return -1;
  if (unread_.empty()) {
    const ssize_t received = recv(socket(), buffer_.data(), buffer_.size(), MSG_DONTWAIT);
    if (received <= 0) return received;
    unread_ = {buffer_.data(), static_cast<std::size_t>(received)};
  }
  const std::size_t taken = unread_.copy(into, std::min(size, budget_));
  unread_.remove_prefix(taken);
  budget_ -= taken;
  return static_cast<ssize_t>(taken);
}

ssize_t BoundedSocket::write(const char* from, std::size_t size) {
  // All of it or nothing: cpp-httplib does not look for a short write of a whole body.
  for (std::size_t done = 0; done < size;) {
    const ssize_t sent = send(socket(), from + done, size - done, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent >= 0) {
      done += static_cast<std::size_t>(sent);
    } else if (errno != EAGAIN || !is_writable()) {
      return -1;
    }
  }
  return static_cast<ssize_t>(size);
}

}  // namespace hydrant::http
