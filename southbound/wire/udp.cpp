// The lab's wire: whole IP packets inside UDP.
#include <unordered_map>

#include "southbound/wire/ip.hpp"
#include "southbound/wire/sockets.hpp"
#include "southbound/wire/wire.hpp"

namespace hydrant::wire {
namespace {

constexpr std::size_t most_senders = 65'536;

class UdpSocket final : public UdpWire {
 public:
  UdpSocket(Descriptor socket, Role role) : socket_(std::move(socket)), role_(role) {}

  void send(const rsvp::Packet& packet) override {
    SocketAddress* to = nullptr;
    if (role_ == Role::listens) {
      const auto known = senders_.find(packet.destination);
      if (known == senders_.end()) return;
      to = &known->second;
    }
    const rsvp::Bytes bytes = to_ip(packet);
    sendto(socket_.number(), bytes.data(), bytes.size(), 0, to ? to->get() : nullptr,
           to ? to->size : 0);
  }

  std::vector<rsvp::Packet> receive(std::chrono::steady_clock::time_point deadline) override {
    waiter_.wait({&socket_}, deadline);
    std::vector<rsvp::Packet> packets;
    for (std::size_t tries = 0; tries < packets_in_a_turn; ++tries) {
      SocketAddress from;
      const ssize_t size =
          recvfrom(socket_.number(), buffer_.data(), buffer_.size(), 0, from.get(), &from.size);
      if (size < 0) break;
      Result<rsvp::Packet> packet = from_ip(std::span(buffer_).first(size));
      if (!packet) continue;
      // Those that matter send a Hello every few seconds, and so are soon known again.
      if (senders_.size() >= most_senders) senders_.clear();
      if (role_ == Role::listens) senders_[packet->source] = from;
      packets.push_back(std::move(*packet));
    }
    return packets;
  }

  void interrupt() override { waiter_.interrupt(); }

  [[nodiscard]] Endpoint local() const override { return local_endpoint(socket_); }

 private:
  Descriptor socket_;
  Role role_;
  Waiter waiter_;
  std::unordered_map<IpAddress, SocketAddress> senders_;
  rsvp::Bytes buffer_ = rsvp::Bytes(longest_datagram);
};

Result<std::unique_ptr<UdpWire>> open_udp(const Endpoint& endpoint, Role role) {
  Result<Descriptor> socket = open_udp_socket(endpoint, role);
  if (!socket) return pass_on(socket);
  return std::make_unique<UdpSocket>(std::move(*socket), role);
}

}  // namespace

Result<std::unique_ptr<UdpWire>> listen_udp(const Endpoint& local) {
  return open_udp(local, Role::listens);
}

Result<std::unique_ptr<UdpWire>> connect_udp(const Endpoint& lab) {
  return open_udp(lab, Role::connects);
}

}  // namespace hydrant::wire
