#include "southbound/network/datapath/devices.hpp"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <netinet/in.h>
#include <sys/ioctl.h>

#include "southbound/network/forwarding/encapsulation.hpp"
#include "southbound/rsvp/transport/host_interfaces.hpp"
#include "support/bytes.hpp"
#include "support/sockets.hpp"

namespace hydrant::datapath {
namespace {

using forwarding::udp_header_size;

// The port is at the same offset in an IPv4 and an IPv6 socket address.
in_port_t& port_in(sockets::SocketAddress& address) {
  return reinterpret_cast<sockaddr_in&>(address.storage).sin_port;
}

Result<Descriptor> bind_to_link(const IpAddress& address, int type, std::uint16_t port) {
  Descriptor bound(socket(address.is_v6() ? AF_INET6 : AF_INET, type | SOCK_CLOEXEC | SOCK_NONBLOCK,
                          IPPROTO_UDP));
  sockets::SocketAddress local(address);
  port_in(local) = htons(port);
  const unsigned interface = transport::HostInterfaces::addresses()[address];
  if (!bound.is_open() || !sockets::set_option(bound, SOL_SOCKET, SO_BINDTOIFINDEX, interface) ||
      bind(bound.number(), local.get(), local.size) != 0) {
    return fail(ErrorKind::failed, "cannot forward on {}: {}", address.text(), system_error_text());
  }
  sockets::enlarge_buffers(bound);
  return bound;
}

}  // namespace

Result<LinkSocket> LinkSocket::open(const router::InterfaceConfig& port) {
  Result<Descriptor> in = bind_to_link(port.address, SOCK_DGRAM, forwarding::mpls_in_udp_port);
  if (!in) return pass_on(in);
  Result<Descriptor> out = bind_to_link(port.address, SOCK_RAW, 0);
  if (!out) return pass_on(out);
  // This socket only sends. Without a filter, it would receive a copy of every UDP datagram.
  sock_filter refuse_all = BPF_STMT(BPF_RET | BPF_K, 0);
  sockets::set_option(*out, SOL_SOCKET, SO_ATTACH_FILTER, sock_fprog{1, &refuse_all});
  if (port.address.is_v6()) {
    sockets::set_option(*out, IPPROTO_IPV6, IPV6_CHECKSUM, int{forwarding::udp_checksum_offset});
  }

  LinkSocket link;
  link.in_ = std::move(*in);
  link.out_ = std::move(*out);
  link.far_address_ = port.far_address;
  return link;
}

std::optional<Bytes> LinkSocket::receive(std::span<std::uint8_t> buffer) const {
  sockets::SocketAddress from;
  const ssize_t size =
      recvfrom(in_.number(), buffer.data(), buffer.size(), 0, from.get(), &from.size);
  if (size < 0) return std::nullopt;
  Bytes datagram;
  if (sockets::address_in(*from.get()) != far_address_) return datagram;

  // Linux has checked and removed the UDP header. The forwarder expects one, so rebuild it.
  datagram.reserve(udp_header_size + size);
  ByteWriter out(datagram);
  out.u16(ntohs(port_in(from)));
  out.u16(forwarding::mpls_in_udp_port);
  out.number(udp_header_size + size, 2);
  out.zeros(2);
  out.bytes(buffer.first(size));
  return datagram;
}

bool LinkSocket::send(ByteView datagram) const {
  sockets::SocketAddress to(far_address_);
  return sendto(out_.number(), datagram.data(), datagram.size(), 0, to.get(), to.size) >= 0;
}

Result<Descriptor> open_tun(const std::string& name) {
  Descriptor tun(open("/dev/net/tun", O_RDWR | O_CLOEXEC | O_NONBLOCK));
  ifreq request{};
  name.copy(request.ifr_name, sizeof request.ifr_name - 1);
  request.ifr_flags = IFF_TUN | IFF_NO_PI;
  if (!tun.is_open() || ioctl(tun.number(), TUNSETIFF, &request) != 0) {
    return fail(ErrorKind::failed,
                "cannot make the TUN device '{}', which needs CAP_NET_ADMIN and a free name: {}",
                name, system_error_text());
  }
  return tun;
}

}  // namespace hydrant::datapath
