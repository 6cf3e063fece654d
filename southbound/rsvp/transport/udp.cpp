// The lab's transport, which carries whole IP packets inside UDP.
#include <array>
#include <unordered_map>

#include "southbound/rsvp/transport/ip.hpp"
#include "southbound/rsvp/transport/transport.hpp"
#include "support/sockets.hpp"

namespace hydrant::transport {
namespace {

constexpr std::size_t most_senders = 65'536;

// A system call costs more than copying a small datagram, so each call sends or receives up to this
// many datagrams.
constexpr std::size_t datagrams_at_once = 16;

// A batch of datagrams for sendmmsg.
class Outgoing {
 public:
  [[nodiscard]] bool is_full() const { return count_ == datagrams_at_once; }

  // `to` is null on a connected socket. Otherwise it must stay valid until `send`.
  void add(Bytes bytes, sockets::SocketAddress* to) {
    bytes_[count_] = std::move(bytes);
    data_[count_] = {bytes_[count_].data(), bytes_[count_].size()};
    headers_[count_].msg_hdr = {.msg_name = to ? to->get() : nullptr,
                                .msg_namelen = to ? to->size : 0,
                                .msg_iov = &data_[count_],
                                .msg_iovlen = 1};
    ++count_;
  }

  // sendmmsg stops at a datagram that cannot be sent. That one is skipped, and the rest are sent.
  void send(const Descriptor& socket) {
    for (std::size_t done = 0; done < count_;) {
      done += std::max(1, sendmmsg(socket.number(), &headers_[done], count_ - done, 0));
    }
    count_ = 0;
  }

 private:
  std::array<Bytes, datagrams_at_once> bytes_;
  std::array<iovec, datagrams_at_once> data_{};
  std::array<mmsghdr, datagrams_at_once> headers_{};
  std::size_t count_ = 0;
};

// A batch of datagrams from recvmmsg.
class Incoming {
 public:
  // Returns how many datagrams were received.
  std::size_t receive(const Descriptor& socket) {
    for (std::size_t i = 0; i < datagrams_at_once; ++i) {
      data_[i] = {&buffer_[i * sockets::longest_datagram], sockets::longest_datagram};
      headers_[i].msg_hdr = {.msg_name = senders_[i].get(),
                             .msg_namelen = sizeof senders_[i].storage,
                             .msg_iov = &data_[i],
                             .msg_iovlen = 1};
    }
    return std::max(0, recvmmsg(socket.number(), headers_.data(), headers_.size(), 0, nullptr));
  }

  [[nodiscard]] ByteView bytes(std::size_t i) const {
    return {&buffer_[i * sockets::longest_datagram], headers_[i].msg_len};
  }
  [[nodiscard]] const sockets::SocketAddress& sender(std::size_t i) {
    senders_[i].size = headers_[i].msg_hdr.msg_namelen;
    return senders_[i];
  }

 private:
  Bytes buffer_ = Bytes(datagrams_at_once * sockets::longest_datagram);
  std::array<sockets::SocketAddress, datagrams_at_once> senders_;
  std::array<iovec, datagrams_at_once> data_{};
  std::array<mmsghdr, datagrams_at_once> headers_{};
};

class UdpSocket final : public UdpTransport {
 public:
  UdpSocket(Descriptor socket, sockets::Role role) : socket_(std::move(socket)), role_(role) {}

  void send(const std::vector<rsvp::Packet>& packets) override {
    for (const rsvp::Packet& packet : packets) {
      const auto known = senders_.find(packet.destination);
      if (role_ == sockets::Role::listens && known == senders_.end()) continue;
      out_.add(to_ip(packet), role_ == sockets::Role::listens ? &known->second : nullptr);
      if (out_.is_full()) out_.send(socket_);
    }
    out_.send(socket_);
  }

  std::vector<rsvp::Packet> receive(std::chrono::steady_clock::time_point deadline) override {
    waiter_.wait({&socket_}, deadline);
    std::vector<rsvp::Packet> packets;
    for (std::size_t taken = 0; taken < sockets::packets_in_a_turn; taken += datagrams_at_once) {
      const std::size_t count = in_.receive(socket_);
      for (std::size_t i = 0; i < count; ++i) {
        Result<rsvp::Packet> packet = from_ip(in_.bytes(i));
        if (!packet) continue;
        // Clearing the table limits its size. Live agents send a Hello every few seconds, and so
        // are soon learned again.
        if (senders_.size() >= most_senders) senders_.clear();
        if (role_ == sockets::Role::listens) senders_[packet->source] = in_.sender(i);
        packets.push_back(std::move(*packet));
      }
      if (count < datagrams_at_once) break;
    }
    return packets;
  }

  void interrupt() override { waiter_.interrupt(); }

  [[nodiscard]] Endpoint local() const override { return sockets::local_endpoint(socket_); }

 private:
  Descriptor socket_;
  sockets::Role role_;
  sockets::Waiter waiter_;
  std::unordered_map<IpAddress, sockets::SocketAddress> senders_;
  Incoming in_;
  Outgoing out_;
};

Result<std::unique_ptr<UdpTransport>> open_udp(const Endpoint& endpoint, sockets::Role role) {
  Result<Descriptor> socket = sockets::open_udp_socket(endpoint, role);
  if (!socket) return pass_on(socket);
  return std::make_unique<UdpSocket>(std::move(*socket), role);
}

}  // namespace

Result<std::unique_ptr<UdpTransport>> listen_udp(const Endpoint& local) {
  return open_udp(local, sockets::Role::listens);
}

Result<std::unique_ptr<UdpTransport>> connect_udp(const Endpoint& lab) {
  return open_udp(lab, sockets::Role::connects);
}

}  // namespace hydrant::transport
