// Hydrant's software router: an RSVP-TE label-switching router that can also be a PE.
//
// The procedures are in these files:
//
//   router_core.cpp           dispatch of each message
//   path_processing.cpp       Path (RFC 2205, 3209 and 4875, and Byun's Hose LSPs)
//   resv_processing.cpp       Resv, as received; resv_sending.cpp has the other direction
//   state_blocks.hpp          the PSB and the RSB
//   admission_control.hpp     shared reservations, and the check against capacity
//   label_allocator.hpp       incoming labels
//   merged_lsps.hpp           merging (Yasukawa)
//   hose_notify.hpp           Hose-Notify (Wang)
#pragma once

#include <memory>
#include <vector>

#include "southbound/network/router/config.hpp"
#include "southbound/network/router/hose_table.hpp"
#include "southbound/network/router/label_table.hpp"

namespace hydrant::router {

// Counts of the state that a router holds.
struct Summary {
  std::size_t path_states = 0;
  std::size_t resv_states = 0;
  std::size_t labels = 0;  // incoming labels in use
  std::size_t hoses = 0;

  Summary& operator+=(const Summary& other);
  bool operator==(const Summary&) const = default;
};

class RouterCore;

// The control plane of one router. It does no I/O and reads no clock, so the same code runs on
// sockets and in simulations. The caller drives it in turns:
//
//   for (packet : arrived) router.receive(packet, now);
//   for (packet : router.flush(now)) transmit(packet);
//   sleep until router.next_wake(), or until the next packet arrives
//
// The router forwards no traffic itself. It builds a `LabelTable` for a `forwarding::Forwarder`.
class Router {
 public:
  explicit Router(Config config);
  Router(Router&&) noexcept;
  Router& operator=(Router&&) noexcept;
  ~Router();

  void receive(const rsvp::Packet& packet, session::Time now);
  // Runs the timers that are due by `now`, and returns the packets to transmit.
  [[nodiscard]] std::vector<rsvp::Packet> flush(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

  // Tells the router that a link, or one component of a bundle, has gained or lost its carrier.
  void set_link(rsvp::InterfaceId id, bool up, session::Time now);
  void set_component(rsvp::InterfaceId interface, ComponentId component, bool up,
                     session::Time now);
  // Applies new interfaces and capacities. LSPs stay if their links still exist. The session
  // settings, including the router ID, do not change.
  void reconfigure(Config config, session::Time now);
  void set_keys(std::shared_ptr<const session::Keys> keys);

  // Starts sending Hellos to an agent. After the router has restarted, the agent then finds out at
  // once, and not only when its own next Hello is answered.
  void send_hellos_to(const IpAddress& agent);

  // Relays a CE datagram to the VPN's agent. It is dropped if the VPN has no site here.
  void relay_to_agent(const CeDatagram& ce_datagram);

  // Returns the VPNs' multicast groups that the router should join or leave since the last call.
  std::vector<GroupChange> take_group_changes();

  [[nodiscard]] std::optional<rsvp::InterfaceId> interface_with(const IpAddress& address) const;
  // Returns the bandwidth that is reserved on an outgoing lane, or zero if there is no such lane.
  [[nodiscard]] Bandwidth reserved(rsvp::InterfaceId interface,
                                   std::optional<ComponentId> component) const;
  [[nodiscard]] Summary summary() const;
  // Returns the VPN's hose and network state blocks, or null if the VPN has no site here.
  [[nodiscard]] const VpnHoses* hoses_of(VpnId vpn) const;

  // Builds the label table, which takes time in proportion to the number of LSPs. A caller need not
  // build it again as long as `revision` returns the same number.
  [[nodiscard]] LabelTable label_table() const;
  [[nodiscard]] std::uint64_t revision() const;

  [[nodiscard]] const session::Counters& counters() const;
  // Returns true if no Resv is being delayed to wait for other branches, no teardown is unfinished,
  // and every neighbour on a working link has acknowledged all messages.
  [[nodiscard]] bool is_quiet() const;

 private:
  std::unique_ptr<RouterCore> core_;
};

}  // namespace hydrant::router
