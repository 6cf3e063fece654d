// One label-switching router and PE. It does no I/O and reads no clock. A turn is
//
//   for (packet : arrived) router.receive(packet, now);
//   for (packet : router.flush(now)) transmit(packet);
//   sleep until router.next_wake(), or the next packet
#pragma once

#include <memory>
#include <vector>

#include "southbound/network/router/config.hpp"
#include "southbound/network/router/hose_table.hpp"
#include "southbound/network/router/label_table.hpp"

namespace hydrant::router {

struct Summary {
  std::size_t path_states = 0;
  std::size_t resv_states = 0;
  std::size_t labels = 0;  // incoming
  std::size_t hoses = 0;

  Summary& operator+=(const Summary& other);
  bool operator==(const Summary&) const = default;
};

class RouterCore;

class Router {
 public:
  explicit Router(Config config);
  Router(Router&&) noexcept;
  Router& operator=(Router&&) noexcept;
  ~Router();

  void receive(const rsvp::Packet& packet, session::Time now);
  // Also does all that is due by `now`.
  [[nodiscard]] std::vector<rsvp::Packet> flush(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

  void set_link(rsvp::InterfaceId id, bool up, session::Time now);
  void set_component(rsvp::InterfaceId interface, ComponentId component, bool up,
                     session::Time now);
  // Takes new ports and capacities, and keeps what still has its links. The router ID stays.
  void rewire(Config config, session::Time now);
  void set_keys(std::shared_ptr<const session::Keys> keys);

  // Says Hello to an agent, which then need not wait for its own next Hello to learn of a restart.
  void greet(const IpAddress& agent);

  // Passes a CE's datagram to the VPN's agent, if the VPN has a site here.
  void hand_up(const CeDatagram& ce_datagram);

  // The multicast groups of the VPNs that have come and gone since the last call.
  std::vector<GroupChange> take_group_changes();

  [[nodiscard]] std::optional<rsvp::InterfaceId> interface_with(const IpAddress& address) const;
  [[nodiscard]] Bandwidth reserved(rsvp::InterfaceId interface,
                                   std::optional<ComponentId> component) const;
  [[nodiscard]] Summary summary() const;
  // Wang's state blocks, or none if the VPN has no site here.
  [[nodiscard]] const VpnHoses* hoses_of(VpnId vpn) const;

  // It is built anew at each call. While `revision` stays the same, so does the table.
  [[nodiscard]] LabelTable label_table() const;
  [[nodiscard]] std::uint64_t revision() const;

  [[nodiscard]] const session::Counters& counters() const;
  // Whether it has nothing to send, and waits for no answer from a neighbour that is there.
  [[nodiscard]] bool is_quiet() const;

 private:
  std::unique_ptr<RouterCore> core_;
};

}  // namespace hydrant::router
