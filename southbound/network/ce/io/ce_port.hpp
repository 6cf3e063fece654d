// The UDP port on which a PE exchanges datagrams with CEs.
#pragma once

#include <functional>
#include <mutex>
#include <thread>

#include "southbound/network/ce/pe_control_unit.hpp"
#include "support/sockets.hpp"

namespace hydrant::ce {

// Runs a PeControlUnit on a socket and the real clock. Call `bind`, and then `serve`.
class CePort {
 public:
  using Listener = std::function<void(const CeDatagram&)>;

  // Opens the socket, and returns its endpoint. If the port in `local` is 0, the system picks one.
  Result<Endpoint> bind(const Endpoint& local);

  // Starts a thread that calls `on_datagram` for each datagram that the control unit lets pass. The
  // thread stops when the returned object is destroyed.
  [[nodiscard]] std::jthread serve(Listener on_datagram);

  // Sends the controller's datagram to its CE, if the control unit allows. It is thread-safe.
  void deliver(const CeDatagram& ce_datagram);

 private:
  std::optional<CeDatagram> filter(const sockets::SocketAddress& from,
                                   ce_protocol::DatagramView bytes);

  Descriptor socket_;
  sockets::Waiter waiter_;
  std::mutex mutex_;  // guards `unit_`
  PeControlUnit unit_;
};

}  // namespace hydrant::ce
