// The RSVP-TE engine, which turns intents into Paths and Hose-Notifys, and the answers into
// reports.
#pragma once

#include <memory>
#include <vector>

#include "southbound/agent/driver.hpp"
#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/driver/settings.hpp"

namespace hydrant::rsvp_driver {

// The engine does no I/O and reads no clock: `RsvpDriver` runs it on sockets, and `lab::Simulation`
// runs it in virtual time. One turn is
//
//   for (packet : arrived) engine.receive(packet, now);   // and any of set_topology, submit, ...
//   for (packet : engine.flush(now)) transmit(packet);
//   give the controller engine.take_output();
//   sleep until engine.next_wake(), the next packet or the next intent
//
// Inside, `NeighbourTable` holds the RSVP speaker and knows which routers answer, `VpnScheduler`
// decides which VPN to work on and what to report, a `VpnSignaller` sends the messages of one VPN,
// and `Audit` regularly reads back what the PEs hold.
class RsvpEngine final : public agent::Engine {
 public:
  explicit RsvpEngine(Settings settings);
  RsvpEngine(RsvpEngine&&) noexcept;
  RsvpEngine& operator=(RsvpEngine&&) noexcept;
  ~RsvpEngine() override;

  [[nodiscard]] agent::Abilities abilities() const override;
  void set_topology(std::shared_ptr<const Topology> topology) override;
  void submit(Intent intent) override;
  void hand_over(VpnId vpn) override;
  void set_fencing_token(FencingToken token) override;
  void detach() override;
  void refuse(const HoseRequest& request) override;
  void deliver(const CeDatagram& ce_datagram) override;
  [[nodiscard]] std::map<std::string, std::uint64_t> named_counters() const override;

  void set_keys(std::shared_ptr<const session::Keys> keys);
  void receive(const rsvp::Packet& packet, session::Time now);
  // Does all that is due by `now`, and returns the packets to send.
  [[nodiscard]] std::vector<rsvp::Packet> flush(session::Time now);
  // Returns when `flush` must next be called if nothing arrives before.
  [[nodiscard]] session::Time next_wake() const;

  [[nodiscard]] const session::Counters& counters() const;
  // Returns whether every intent has had its report, no audit is under way, and every message to a
  // router that answers has been delivered.
  [[nodiscard]] bool is_quiet() const;

 private:
  agent::DriverOutput collect_output() override;

  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace hydrant::rsvp_driver
