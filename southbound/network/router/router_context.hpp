// The state and the helper functions that all of a router's procedures share.
#pragma once

#include <map>
#include <utility>

#include "southbound/network/router/explicit_route.hpp"
#include "southbound/network/router/flowspec.hpp"
#include "southbound/network/router/head_end_lsps.hpp"
#include "southbound/network/router/hose_table.hpp"
#include "southbound/network/router/label_allocator.hpp"
#include "southbound/network/router/label_table.hpp"
#include "southbound/network/router/teardown_tracker.hpp"

namespace hydrant::router {

using extensions::LspName;
using extensions::no_generation;

// Counts of path state and reservation state. Each stored Path adds one to `paths`. An LSP adds one
// to `resvs` for each lane on which it has a reservation, and one more if it ends at this router
// and is reserved here.
struct StateCount {
  std::size_t paths = 0;
  std::size_t resvs = 0;
};

// Returns the RSVP_HOP for the Resv that answers `path`. It repeats the logical interface handle
// and the TLVs of the Path's hop (RFC 2205, 3.3, and RFC 3473, 8.1.2).
rsvp::RsvpHop resv_hop_for(const rsvp::Path& path);

// Returns whether the Path asks for the generalized labels of RFC 3473.
bool is_generalized(const rsvp::Path& path);

// Returns whether the Path asks for labels and components to be recorded. Its Resv then gets a
// recorded route even if the Path has none. RFC 3209, 4.4.3, forbids that, but Cisco's head-ends
// ask for a recorded route in this way.
bool records_resources(const rsvp::Path& path);

// Returns the label table's entry for an LSP that ends at this router.
Pop pop_of(rsvp::Label label, const std::optional<rsvp::LspEnds>& ends);

// The RSVP-speaking CE that has joined one of this PE's hoses, or has asked to.
struct AttachedCe {
  NeighbourId neighbour;
  bool is_joining = false;  // true until the agent has answered its VPN_Request
};

// Everything in a router except its LSPs: the speaker, interfaces, labels and hoses. Each procedure
// holds a reference to it. Its functions build the objects and errors that merged and unmerged LSPs
// have in common.
struct RouterContext {
  explicit RouterContext(Config given);

  [[nodiscard]] const IpAddress& router_id() const { return config.session.address; }

  // Queues a message for a neighbour. Returns false if the message cannot be encoded, or if the
  // speaker already holds as many states and messages for that neighbour as it allows.
  bool send(NeighbourId to, const rsvp::Message& message);

  // Returns the interface of a neighbouring router. Agents and CEs have none.
  [[nodiscard]] std::optional<InterfaceId> interface_of(NeighbourId neighbour) const;
  // Returns whether the link to a neighbouring router is up. For an agent or a CE, it returns true.
  [[nodiscard]] bool is_reachable(NeighbourId neighbour) const;
  // Returns true if the neighbour is not on a backbone link and is one of the configured agents. If
  // no agents are configured, any address is accepted.
  [[nodiscard]] bool may_be_agent(NeighbourId neighbour) const;

  // Returns whether a CE has sent this Path itself, as in Wang, 5.1. Such a Path is refused,
  // because the controller has neither chosen its route nor booked its bandwidth.
  [[nodiscard]] bool is_from_ce(const rsvp::Path& path, NeighbourId from) const;

  // Returns whether a recorded route already contains this router (RFC 3209, 4.4.4).
  [[nodiscard]] bool is_loop(const rsvp::Route& recorded) const;
  // Checks a Path's session, senders and label request, but not its explicit route. Returns the
  // error with which to refuse the Path, or nothing if the Path is acceptable.
  [[nodiscard]] std::optional<rsvp::ErrorSpec> validate_path(const rsvp::Path& path) const;

  // These functions build an ERROR_SPEC that names this router.
  [[nodiscard]] rsvp::ErrorSpec error(rsvp::ErrorCode code, std::uint16_t value = 0) const;
  [[nodiscard]] rsvp::ErrorSpec routing_problem(std::uint16_t value) const;
  [[nodiscard]] rsvp::ErrorSpec style_conflict_error(rsvp::Style style) const;
  [[nodiscard]] rsvp::ErrorSpec unsupported_service_error() const;
  // For a VPN's LSP, both errors name the lane, and `full_lane_error` uses Wang's error code. Other
  // LSPs get standard errors, because ordinary routers may not know the extensions.
  [[nodiscard]] rsvp::ErrorSpec dead_lane_error(LaneIndex lane, bool of_vpn) const;
  [[nodiscard]] rsvp::ErrorSpec full_lane_error(LaneIndex lane, bool of_vpn) const;

  // Sends a PathErr to the previous hop. If this router is the head-end of a VPN's LSP,
  // `head_end_of` gives the LSP's VPN and hoses. Such a head-end reports insufficient resources in
  // a ResvErr instead, to the agent and to the hose's CE (Wang, figure 5).
  void send_error_upstream(NeighbourId to, rsvp::PathErr error,
                           const std::optional<rsvp::LspEnds>& head_end_of);

  // Makes the speaker send the LSP's next Resv even if it has not changed. An agent that repeats a
  // Path may have released the VPN and taken it back, in which case it no longer has the Resv.
  void force_next_resv(NeighbourId agent, const LspName& name, std::uint8_t piece);

  // Sends a PathTear. If the tear has a generation and the neighbour is reachable, the teardown of
  // `owner` stays pending until the neighbour confirms it.
  void tear_down(const LspName& owner, NeighbourId to, rsvp::PathTear tear);

  // Returns the RSVP_HOP for a Path that leaves on `lane`. On a bundle, it names the component for
  // each direction (RFC 3473, 8.1, and Zamfir, 3.1). Only a bidirectional LSP has `reverse`.
  [[nodiscard]] rsvp::RsvpHop path_hop_for(LaneIndex lane, std::optional<LaneIndex> reverse) const;
  // Returns the component that a received Path's RSVP_HOP names for the upstream or the downstream
  // direction, as a lane of the interface on which the Path arrived.
  [[nodiscard]] std::optional<LaneIndex> lane_named_in(InterfaceId interface,
                                                       const rsvp::RsvpHop& hop,
                                                       bool upstream) const;

  // These two functions return the RECORD_ROUTE to send, with this router added at the front (RFC
  // 3209, 4.4.3, and Zamfir, 4.2). `path` is the Path that is being sent, or that the Resv answers.
  [[nodiscard]] rsvp::Route record_route_in_path(const rsvp::Path& path, LaneIndex lane,
                                                 std::optional<LaneIndex> reverse) const;
  [[nodiscard]] rsvp::Route record_route_in_resv(const rsvp::Path& path, NeighbourId upstream,
                                                 std::optional<rsvp::Label> label,
                                                 const rsvp::Route& downstream) const;

  [[nodiscard]] OutSegment out_segment(LaneIndex lane, rsvp::Label label,
                                       const SharingGroup& group) const;

  Config config;
  session::Speaker speaker;
  InterfaceTable interfaces;
  LabelAllocator labels;
  HoseTable hoses;
  HeadEndLsps head_ends;
  TeardownTracker teardowns;
  std::map<std::pair<VpnId, HoseId>, AttachedCe> attached_ces;
  session::Time now;           // the time of the current turn
  std::uint64_t revision = 0;  // incremented whenever the label table may have changed
};

}  // namespace hydrant::router
