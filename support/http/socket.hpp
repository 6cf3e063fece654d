// A client's connection with limits on how much it may send and how long it may take. cpp-httplib
// has no such limits on headers, chunked bodies or whole requests.
#pragma once

#include <array>
#include <chrono>

#include <httplib.h>

#include "support/descriptor.hpp"
#include "support/http/tls.hpp"

namespace hydrant::http {

// The stream through which cpp-httplib reads and writes one connection, with or without TLS. Before
// each part of a request, the server calls `allow` to set a budget of bytes and a deadline.
class BoundedSocket : public httplib::Stream {
 public:
  // Every wait on the socket ends as soon as the descriptor `stopping` becomes readable. If `tls`
  // is set, the first read performs the TLS handshake.
  BoundedSocket(Descriptor socket, const Descriptor& stopping, const TlsContext& tls);
  ~BoundedSocket() override;

  // Makes reads fail once this many more bytes have been read, or this much time has passed.
  void allow(std::size_t bytes, std::chrono::seconds time);
  [[nodiscard]] bool has_overrun() const { return budget_ == 0; }

  // Buffers small writes until `flush`, so that a response's headers and body go in one packet.
  void buffer_writes() { is_buffering_ = true; }
  bool flush();

  // Ends the output, and reads and drops input for a short time. Closing a socket that has unread
  // input resets the connection, and the client could then lose the response.
  void discard_input();

  [[nodiscard]] bool is_readable() const override;
  [[nodiscard]] bool is_writable() const override;
  ssize_t read(char* into, std::size_t size) override;
  ssize_t write(const char* from, std::size_t size) override;
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  [[nodiscard]] socket_t socket() const override { return socket_.number(); }

 private:
  using Clock = std::chrono::steady_clock;

  // The result of one non-blocking read or write.
  struct Progress {
    // The number of bytes that were transferred. It is 0 at the end of the stream or if the
    // operation would block, and negative after an error.
    ssize_t bytes = 0;
    // If the operation would block, this is the poll event to wait for before trying again.
    short awaited = 0;
  };

  Progress receive();
  Progress transmit(std::string_view bytes);
  [[nodiscard]] Progress progress_of(ssize_t result, short event) const;
  bool send_all(std::string_view bytes);
  void close_tls();
  // Waits for poll events on the socket. Returns false if the deadline passes or the server stops
  // before any of them occurs.
  [[nodiscard]] bool await(short events, Clock::time_point deadline) const;

  Descriptor socket_;
  const Descriptor& stopping_;
  std::unique_ptr<SSL, void (*)(SSL*)> tls_{nullptr, SSL_free};
  std::size_t budget_ = 0;
  Clock::time_point deadline_;
  std::array<char, 16384> buffer_{};
  std::string_view unread_;  // the part of `buffer_` that is received but not yet read
  bool is_buffering_ = false;
  std::string unsent_;
};

}  // namespace hydrant::http
