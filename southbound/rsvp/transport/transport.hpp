// Where a speaker's packets come from and go to.
#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "southbound/rsvp/codec/packet.hpp"
#include "support/endpoint.hpp"
#include "support/error.hpp"

namespace hydrant::transport {

// For one thread, except `interrupt`.
class Transport {
 public:
  virtual ~Transport() = default;

  // A packet that cannot be sent is lost, as on any network.
  virtual void send(const std::vector<rsvp::Packet>& packets) = 0;

  // What has arrived. With nothing there it waits, until `deadline` or an `interrupt`.
  virtual std::vector<rsvp::Packet> receive(std::chrono::steady_clock::time_point deadline) = 0;

  // Ends the present wait, or else the next. Any thread may call it.
  virtual void interrupt() = 0;

  // Starts or stops hearing a VPN's multicast group, on a wire that has multicast.
  virtual void set_membership(const IpAddress& /*group*/, bool /*member*/) {}
};

// Whole IP packets inside UDP. They arrive on the interface `routed`.
class UdpTransport : public Transport {
 public:
  [[nodiscard]] virtual Endpoint local() const = 0;
};

// The lab's end. A packet goes to where its destination address was last heard from.
Result<std::unique_ptr<UdpTransport>> listen_udp(const Endpoint& local);

// An agent's end. Every packet goes to the lab.
Result<std::unique_ptr<UdpTransport>> connect_udp(const Endpoint& lab);

}  // namespace hydrant::transport
