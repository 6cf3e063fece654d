// A PE's control unit on a UDP port and the real clock.
#pragma once

#include <functional>
#include <mutex>
#include <thread>

#include "southbound/network/ce/provider_edge.hpp"
#include "support/sockets.hpp"

namespace hydrant::ce {

class CustomerPort {
 public:
  using HandUp = std::function<void(const CeDatagram&)>;

  Result<Endpoint> bind(const Endpoint& local);

  // Calls `hand_up` on a thread of its own, for as long as the thread that it returns is kept.
  [[nodiscard]] std::jthread serve(HandUp hand_up);

  // Any thread may call it.
  void deliver(const CeDatagram& ce_datagram);

 private:
  std::optional<CeDatagram> screen(const sockets::SocketAddress& from,
                                   ce_protocol::DatagramView bytes);

  Descriptor socket_;
  sockets::Waiter waiter_;
  std::mutex mutex_;
  ProviderEdge unit_;
};

}  // namespace hydrant::ce
