#include "support/http/socket.hpp"

#include <utility>

#include <fcntl.h>
#include <poll.h>

#include "support/limits.hpp"

namespace hydrant::http {

using namespace std::chrono_literals;

constexpr auto write_time = 10s;  // how long a write waits for the client to read
constexpr std::size_t max_buffered = 32 << 10;

BoundedSocket::BoundedSocket(Descriptor socket, const Descriptor& stopping, const TlsContext& tls)
    : socket_(std::move(socket)), stopping_(stopping) {
  fcntl(socket_.number(), F_SETFL, O_NONBLOCK);
  if (!tls) return;
  tls_.reset(SSL_new(tls.get()));
  if (!tls_ || SSL_set_fd(tls_.get(), socket_.number()) != 1) throw std::bad_alloc();
  SSL_set_accept_state(tls_.get());
}

BoundedSocket::~BoundedSocket() {
  close_tls();
}

void BoundedSocket::close_tls() {
  if (tls_ && SSL_is_init_finished(tls_.get()) == 1) SSL_shutdown(tls_.get());
  tls_.reset();
}

// Interprets the result of a read or write. `event` is what a plain socket waits for if it would
// block; with TLS, OpenSSL says what to wait for.
BoundedSocket::Progress BoundedSocket::progress_of(ssize_t result, short event) const {
  if (result > 0) return {result};
  if (!tls_) return result < 0 && errno == EAGAIN ? Progress{.awaited = event} : Progress{result};
  switch (SSL_get_error(tls_.get(), static_cast<int>(result))) {
    case SSL_ERROR_WANT_READ:
      return {.awaited = POLLIN};
    case SSL_ERROR_WANT_WRITE:
      return {.awaited = POLLOUT};
    case SSL_ERROR_ZERO_RETURN:
      return {0};
    default:
      return {-1};
  }
}

// `buffer_` is big enough for the largest TLS record. Each read therefore takes a whole record, and
// leaves no decrypted bytes inside OpenSSL, where poll could not see them.
BoundedSocket::Progress BoundedSocket::receive() {
  ERR_clear_error();
  return progress_of(tls_ ? SSL_read(tls_.get(), buffer_.data(), static_cast<int>(buffer_.size()))
                          : recv(socket(), buffer_.data(), buffer_.size(), 0),
                     POLLIN);
}

BoundedSocket::Progress BoundedSocket::transmit(std::string_view bytes) {
  bytes = bytes.substr(0, INT_MAX);
  ERR_clear_error();
  return progress_of(tls_ ? SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size()))
                          : send(socket(), bytes.data(), bytes.size(), MSG_NOSIGNAL),
                     POLLOUT);
}

void BoundedSocket::allow(std::size_t bytes, std::chrono::seconds time) {
  budget_ = bytes;
  deadline_ = Clock::now() + time;
}

void BoundedSocket::discard_input() {
  close_tls();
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
  return await(POLLOUT, Clock::now() + write_time);
}

ssize_t BoundedSocket::read(char* into, std::size_t size) {
  if (has_overrun()) return -1;
  for (short awaited = 0; unread_.empty();) {
    const bool may_try = awaited == 0 ? Clock::now() < deadline_ : await(awaited, deadline_);
    if (!may_try) return -1;
    const Progress received = receive();
    awaited = received.awaited;
    if (awaited == 0 && received.bytes <= 0) return received.bytes;
    unread_ = {buffer_.data(), static_cast<std::size_t>(received.bytes)};
  }
  const std::size_t taken = unread_.copy(into, std::min(size, budget_));
  unread_.remove_prefix(taken);
  budget_ -= taken;
  return static_cast<ssize_t>(taken);
}

// Writes all of the bytes or fails, because cpp-httplib does not check for a short write of a body.
ssize_t BoundedSocket::write(const char* from, std::size_t size) {
  if (is_buffering_ && unsent_.size() + size <= max_buffered) {
    unsent_.append(from, size);
  } else if (!flush() || !send_all({from, size})) {
    return -1;
  }
  return static_cast<ssize_t>(size);
}

bool BoundedSocket::flush() {
  is_buffering_ = false;
  const std::string bytes = std::exchange(unsent_, {});
  return send_all(bytes);
}

bool BoundedSocket::send_all(std::string_view bytes) {
  while (!bytes.empty()) {
    const Progress sent = transmit(bytes);
    if (sent.awaited == 0 && sent.bytes <= 0) return false;
    if (sent.awaited != 0 && !await(sent.awaited, Clock::now() + write_time)) return false;
    bytes.remove_prefix(static_cast<std::size_t>(sent.bytes));
  }
  return true;
}

}  // namespace hydrant::http
