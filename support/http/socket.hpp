// A client's connection, which can be neither endless nor endlessly slow: cpp-httplib itself bounds
// neither headers, nor chunked bodies, nor the time that a request takes.
#pragma once

#include <array>
#include <chrono>

#include <httplib.h>

#include "support/descriptor.hpp"
#include "support/http/tls.hpp"

namespace hydrant::http {

class BoundedSocket : public httplib::Stream {
 public:
  // Every wait ends once `stopping` is readable. With `tls`, the first read shakes hands.
  BoundedSocket(Descriptor socket, const Descriptor& stopping, const TlsContext& tls);
  ~BoundedSocket() override;

  // From now on, reads fail past this many bytes or this much time.
  void allow(std::size_t bytes, std::chrono::seconds time);
  [[nodiscard]] bool has_overrun() const { return budget_ == 0; }

  // Until `flush`, small writes are gathered, so that a reply's head and body go in one packet.
  void gather() { is_gathering_ = true; }
  bool flush();

  // Closing with input unread resets the connection, and the client would lose the reply.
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

  // One try at moving bytes, which never blocks.
  struct Progress {
    ssize_t bytes = 0;
    short awaited = 0;  // if not 0, the poll event after which to try again
  };

  Progress receive();
  Progress transmit(std::string_view bytes);
  [[nodiscard]] Progress progress_of(ssize_t result, short event) const;
  bool send_all(std::string_view bytes);
  void close_tls();
  [[nodiscard]] bool await(short events, Clock::time_point deadline) const;

  Descriptor socket_;
  const Descriptor& stopping_;
  std::unique_ptr<SSL, void (*)(SSL*)> tls_{nullptr, SSL_free};
  std::size_t budget_ = 0;
  Clock::time_point deadline_;
  std::array<char, 16384> buffer_{};
  std::string_view unread_;  // within buffer_
  bool is_gathering_ = false;
  std::string gathered_;
};

}  // namespace hydrant::http
