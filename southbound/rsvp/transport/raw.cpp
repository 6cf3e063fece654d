#include "southbound/rsvp/transport/raw.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <set>

#include <netinet/in.h>

#include "southbound/rsvp/transport/host_interfaces.hpp"
#include "southbound/rsvp/transport/ip.hpp"
#include "southbound/rsvp/transport/multicast_groups.hpp"
#include "support/sockets.hpp"

namespace hydrant::transport {
namespace {

using rsvp::InterfaceId;
using rsvp::Packet;

// One datagram for sendmsg or recvmsg, with the control messages that carry its IP header fields.
class Datagram {
 public:
  Datagram(std::span<const std::uint8_t> bytes, sockets::SocketAddress& peer)
      : data_{const_cast<std::uint8_t*>(bytes.data()), bytes.size()}, header_{peer.get(), peer.size,
                                                                              &data_,     1,
                                                                              control_,   0,
                                                                              0} {}
  Datagram(const Datagram&) = delete;

  void set(int level, int type, const auto& value) {
    cmsghdr head{};
    head.cmsg_len = CMSG_LEN(sizeof value);
    head.cmsg_level = level;
    head.cmsg_type = type;
    std::memcpy(control_ + header_.msg_controllen, &head, sizeof head);
    std::memcpy(control_ + header_.msg_controllen + CMSG_LEN(0), &value, sizeof value);
    header_.msg_controllen += CMSG_SPACE(sizeof value);
  }

  template <typename T>
  std::optional<T> get(int level, int type) {
    for (cmsghdr* part = CMSG_FIRSTHDR(&header_); part; part = CMSG_NXTHDR(&header_, part)) {
      if (part->cmsg_level != level || part->cmsg_type != type) continue;
      T value{};
      std::memcpy(&value, CMSG_DATA(part), std::min(sizeof value, part->cmsg_len - CMSG_LEN(0)));
      return value;
    }
    return std::nullopt;
  }

  void send(const Descriptor& socket) { sendmsg(socket.number(), &header_, 0); }
  ssize_t receive(const Descriptor& socket) {
    header_.msg_controllen = sizeof control_;
    return recvmsg(socket.number(), &header_, 0);
  }

 private:
  alignas(cmsghdr) std::uint8_t control_[256] = {};
  iovec data_;
  msghdr header_;
};

Descriptor open_socket(bool v6, bool intercepts) {
  Descriptor raw(
      socket(v6 ? AF_INET6 : AF_INET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, rsvp_protocol));
  if (!raw.is_open()) return raw;
  sockets::enlarge_buffers(raw);
  if (v6) {
    for (const int wanted : {IPV6_RECVPKTINFO, IPV6_RECVHOPLIMIT}) {
      sockets::set_option(raw, IPPROTO_IPV6, wanted, 1);
    }
    sockets::set_option(raw, IPPROTO_IPV6, IPV6_TCLASS, int{traffic_class});
  } else {
    sockets::set_option(raw, IPPROTO_IP, IP_PKTINFO, 1);
    sockets::set_option(raw, IPPROTO_IP, IP_TOS, int{traffic_class});
    sockets::set_option(raw, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT);
    if (intercepts) sockets::set_option(raw, IPPROTO_IP, IP_ROUTER_ALERT, 1);
  }
  return raw;
}

// The raw transport, which has a socket for each address family in use.
class RawSockets final : public RawTransport {
 public:
  RawSockets(std::array<Descriptor, 2> sockets, std::vector<IpAddress> own,
             std::map<InterfaceId, unsigned> indexes)
      : sockets_(std::move(sockets)), own_(std::move(own)), indexes_(std::move(indexes)) {}

  void send(const std::vector<Packet>& packets) override {
    for (const Packet& packet : packets) send(packet);
  }

  void send(const Packet& packet) {
    const bool v6 = packet.destination.is_v6();
    if (packet.source.is_v6() != v6) return;
    const auto known = indexes_.find(packet.interface);
    const unsigned index = known == indexes_.end() ? 0 : known->second;
    sockets::SocketAddress to(packet.destination);
    Datagram datagram(packet.payload, to);
    if (v6) {
      datagram.set(IPPROTO_IPV6, IPV6_PKTINFO,
                   in6_pktinfo{sockets::as<in6_addr>(packet.source), index});
      datagram.set(IPPROTO_IPV6, IPV6_HOPLIMIT, int{packet.ttl});
      if (packet.router_alert) datagram.set(IPPROTO_IPV6, IPV6_HOPOPTS, v6_alert_header);
    } else {
      datagram.set(IPPROTO_IP, IP_PKTINFO,
                   in_pktinfo{static_cast<int>(index), sockets::as<in_addr>(packet.source)});
      datagram.set(IPPROTO_IP, IP_TTL, int{packet.ttl});
      if (packet.router_alert) datagram.set(IPPROTO_IP, IP_RETOPTS, v4_alert_option);
    }
    datagram.send(sockets_[v6]);
  }

  std::vector<Packet> receive(std::chrono::steady_clock::time_point deadline) override {
    waiter_.wait({&sockets_[0], &sockets_[1], &host_.change_socket()}, deadline);
    if (host_.take_changes()) carrier_is_known_ = false;
    std::vector<Packet> packets;
    for (const bool v6 : {false, true}) {
      for (std::size_t tries = 0; tries < sockets::packets_in_a_turn; ++tries) {
        sockets::SocketAddress from;
        Datagram datagram(buffer_, from);
        const ssize_t size = datagram.receive(sockets_[v6]);
        if (size < 0) break;
        const auto bytes = std::span(buffer_).first(size);
        Result<Packet> packet = v6 ? read_v6(datagram, from, bytes) : read_v4(datagram, bytes);
        if (packet && is_ours(*packet)) packets.push_back(std::move(*packet));
      }
    }
    return packets;
  }

  void interrupt() override { waiter_.interrupt(); }

  void set_membership(const IpAddress& group, bool member) override {
    if (!member) {
      groups_.leave(group);
      return;
    }
    std::vector<unsigned> interfaces{0};  // 0 lets the routing table choose
    for (const auto& [id, index] : indexes_) interfaces.push_back(index);
    groups_.join(group, interfaces);
  }

  std::vector<std::pair<InterfaceId, bool>> take_carrier_changes() override {
    std::vector<std::pair<InterfaceId, bool>> changes;
    if (carrier_is_known_) return changes;
    carrier_is_known_ = true;
    for (const auto& [id, index] : indexes_) {
      const bool up = host_.has_carrier(index);
      const bool was_up = !dead_.contains(id);
      if (up == was_up) continue;
      if (up) {
        dead_.erase(id);
      } else {
        dead_.insert(id);
      }
      changes.emplace_back(id, up);
    }
    return changes;
  }

 private:
  // Linux delivers an IPv4 packet with its header, and an IPv6 packet without.
  Result<Packet> read_v4(Datagram& datagram, ByteView bytes) const {
    Result<Packet> packet = from_ip(bytes);
    const auto info = datagram.get<in_pktinfo>(IPPROTO_IP, IP_PKTINFO);
    if (packet && info) packet->interface = interface_at(info->ipi_ifindex);
    return packet;
  }

  Result<Packet> read_v6(Datagram& datagram, sockets::SocketAddress& from, ByteView bytes) const {
    const auto info = datagram.get<in6_pktinfo>(IPPROTO_IPV6, IPV6_PKTINFO).value_or(in6_pktinfo());
    const int hop_limit = datagram.get<int>(IPPROTO_IPV6, IPV6_HOPLIMIT).value_or(0);
    return Packet{.interface = interface_at(info.ipi6_ifindex),
                  .source = sockets::address_in(*from.get()).value_or(IpAddress()),
                  .destination = IpAddress::from_bytes(info.ipi6_addr.s6_addr),
                  .ttl = static_cast<std::uint8_t>(hop_limit),
                  .payload = {bytes.begin(), bytes.end()}};
  }

  [[nodiscard]] InterfaceId interface_at(unsigned wanted) const {
    for (const auto& [id, index] : indexes_) {
      if (index == wanted) return id;
    }
    return rsvp::routed;
  }

  // Returns whether the packet is for this speaker. Every raw socket on a host receives every RSVP
  // packet, including those for other speakers.
  [[nodiscard]] bool is_ours(const Packet& packet) const {
    const auto is_own = [this](const IpAddress& a) { return std::ranges::count(own_, a) > 0; };
    return is_own(packet.destination) || groups_.has(packet.destination) ||
           (packet.router_alert && packet.interface != rsvp::routed);
  }

  // The IPv4 socket and the IPv6 socket. Each is open only if we have an address of its family.
  std::array<Descriptor, 2> sockets_;
  std::vector<IpAddress> own_;
  std::map<InterfaceId, unsigned> indexes_;  // the Linux index of each interface
  HostInterfaces host_;
  std::set<InterfaceId> dead_;  // the interfaces last reported to have no carrier
  bool carrier_is_known_ = false;
  MulticastGroups groups_;
  sockets::Waiter waiter_;
  Bytes buffer_ = Bytes(sockets::longest_datagram);
};

}  // namespace

Result<std::unique_ptr<RawTransport>> open_raw(const IpAddress& address,
                                               const std::vector<RawInterface>& interfaces) {
  std::vector<IpAddress> own{address};
  for (const RawInterface& interface : interfaces) own.push_back(interface.address);

  const std::map<IpAddress, unsigned> on_host = HostInterfaces::addresses();
  std::array<Descriptor, 2> sockets;
  for (const IpAddress& wanted : own) {
    if (!on_host.contains(wanted)) {
      return fail(ErrorKind::failed, "no interface of this host has the address {}", wanted.text());
    }
    Descriptor& socket = sockets[wanted.is_v6()];
    if (!socket.is_open()) socket = open_socket(wanted.is_v6(), !interfaces.empty());
    if (!socket.is_open()) {
      return fail(ErrorKind::failed,
                  "cannot open a raw socket, which needs root or CAP_NET_RAW: {}",
                  system_error_text());
    }
  }
  std::map<InterfaceId, unsigned> indexes;
  std::map<unsigned, IpAddress> taken;
  for (const RawInterface& interface : interfaces) {
    const unsigned index = on_host.at(interface.address);
    indexes[interface.id] = index;
    if (const auto [first, is_new] = taken.emplace(index, interface.address); !is_new) {
      return fail(ErrorKind::failed, "{} and {} are on one interface, and each link needs its own",
                  first->second.text(), interface.address.text());
    }
  }
  return std::make_unique<RawSockets>(std::move(sockets), std::move(own), std::move(indexes));
}

}  // namespace hydrant::transport
