#include "southbound/network/ce/io/ce_port.hpp"

namespace hydrant::ce {

Result<Endpoint> CePort::bind(const Endpoint& local) {
  return sockets::open_udp_socket(local, sockets::Role::listens).map([this](Descriptor socket) {
    socket_ = std::move(socket);
    return sockets::local_endpoint(socket_);
  });
}

std::jthread CePort::serve(Listener on_datagram) {
  return std::jthread([this, on_datagram = std::move(on_datagram)](const std::stop_token& stop) {
    const std::stop_callback wake(stop, [this] { waiter_.interrupt(); });
    ce_protocol::Datagram buffer(ce_protocol::longest_message);
    while (!stop.stop_requested()) {
      sockets::SocketAddress from;
      const ssize_t size =
          recvfrom(socket_.number(), buffer.data(), buffer.size(), 0, from.get(), &from.size);
      if (size < 0) {
        waiter_.wait({&socket_}, std::chrono::steady_clock::now() + std::chrono::hours(1));
      } else if (const auto ce_datagram = filter(from, std::span(buffer).first(size))) {
        on_datagram(*ce_datagram);
      }
    }
  });
}

std::optional<CeDatagram> CePort::filter(const sockets::SocketAddress& from,
                                         ce_protocol::DatagramView bytes) {
  const std::string address(reinterpret_cast<const char*>(&from.storage), from.size);
  const std::lock_guard lock(mutex_);
  return unit_.from_ce(address, bytes, std::chrono::steady_clock::now());
}

void CePort::deliver(const CeDatagram& ce_datagram) {
  const std::lock_guard lock(mutex_);
  if (!unit_.from_controller(ce_datagram, std::chrono::steady_clock::now())) return;
  sockets::SocketAddress to;
  to.size = ce_datagram.address.copy(reinterpret_cast<char*>(&to.storage), sizeof to.storage);
  sendto(socket_.number(), ce_datagram.datagram.data(), ce_datagram.datagram.size(), 0, to.get(),
         to.size);
}

}  // namespace hydrant::ce
