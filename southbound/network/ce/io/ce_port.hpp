// A PE's control unit on a UDP port and the real clock.
#pragma once

#include <functional>
#include <mutex>
#include <thread>

#include "southbound/network/ce/pe_control_unit.hpp"
#include "support/sockets.hpp"

namespace hydrant::ce {

class CePort {
 public:
  using Listener = std::function<void(const CeDatagram&)>;

  Result<Endpoint> bind(const Endpoint& local);

  // Calls `on_datagram` on a thread of its own, for as long as the thread that it returns is kept.
  [[nodiscard]] std::jthread serve(Listener on_datagram);

  // Any thread may call it.
  void deliver(const CeDatagram& ce_datagram);

 private:
  std::optional<CeDatagram> filter(const sockets::SocketAddress& from,
                                   ce_protocol::DatagramView bytes);

  Descriptor socket_;
  sockets::Waiter waiter_;
  std::mutex mutex_;
  PeControlUnit unit_;
};

}  // namespace hydrant::ce
