// The interface that sends and receives a speaker's packets, and its implementation over UDP.
#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "southbound/rsvp/codec/packet.hpp"
#include "support/endpoint.hpp"
#include "support/error.hpp"

namespace hydrant::transport {

// Moves packets between a speaker and the network. Only one thread may use a transport, except that
// any thread may call `interrupt`.
class Transport {
 public:
  virtual ~Transport() = default;

  // A packet that cannot be sent is lost, as on any network.
  virtual void send(const std::vector<rsvp::Packet>& packets) = 0;

  // Returns the packets that have arrived. If there are none, it waits until `deadline` or until
  // `interrupt` is called.
  virtual std::vector<rsvp::Packet> receive(std::chrono::steady_clock::time_point deadline) = 0;

  // Ends the present wait in `receive`, or the next one if no thread is waiting.
  virtual void interrupt() = 0;

  // Joins or leaves a VPN's multicast group. A transport without multicast ignores this.
  virtual void set_membership(const IpAddress& /*group*/, bool /*member*/) {}
};

// Carries whole IP packets inside UDP, between the lab and its agents. Every packet arrives on the
// interface `routed`.
class UdpTransport : public Transport {
 public:
  [[nodiscard]] virtual Endpoint local() const = 0;
};

// Opens the lab's end. It remembers which UDP endpoint each IP address last sent from, and sends
// the packets for that address to that endpoint.
Result<std::unique_ptr<UdpTransport>> listen_udp(const Endpoint& local);

// Opens an agent's end, which sends every packet to the lab.
Result<std::unique_ptr<UdpTransport>> connect_udp(const Endpoint& lab);

}  // namespace hydrant::transport
