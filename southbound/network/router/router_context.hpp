// The parts of a router that all of its procedures work with.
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

// State blocks: one for each Path that is held, and one for each lane or egress that it reserves.
struct StateCount {
  std::size_t paths = 0;
  std::size_t resvs = 0;
};

// RFC 2205, 3.3, and RFC 3473, 8.1.2: a Resv returns the handle and the TLVs of its Path's hop.
rsvp::RsvpHop resv_hop_for(const rsvp::Path& path);

// Whether it asks for the labels of RFC 3473.
bool is_generalized(const rsvp::Path& path);

// Whether it asks for labels and components to be recorded. Its Resv then has a recorded route even
// if the Path has none, against RFC 3209, 4.4.3: that is how Cisco's head-ends ask for one.
bool records_resources(const rsvp::Path& path);

Pop pop_of(rsvp::Label label, const std::optional<rsvp::Ends>& ends);

// The CE that has joined one of the hoses here, or asks to.
struct AttachedCe {
  NeighbourId neighbour;
  bool is_joining = false;
};

struct RouterContext {
  explicit RouterContext(Config given);

  [[nodiscard]] const IpAddress& router_id() const { return config.session.address; }

  // False if the message cannot be encoded, or the neighbour is at its limit.
  bool send(NeighbourId to, const rsvp::Message& message);

  // The port that a neighbour is on. Agents and CEs are on none.
  [[nodiscard]] std::optional<InterfaceId> interface_of(NeighbourId neighbour) const;
  [[nodiscard]] bool is_reachable(NeighbourId neighbour) const;
  [[nodiscard]] bool may_be_agent(NeighbourId neighbour) const;

  // Whether a Path is a CE's own (Wang, 5.1). It would take bandwidth that the controller has not
  // booked, on a route that it has not chosen.
  [[nodiscard]] bool is_from_ce(const rsvp::Path& path, NeighbourId from) const;

  // RFC 3209, 4.4.4: a recorded route that has this router in it is a loop.
  [[nodiscard]] bool is_loop(const rsvp::Route& recorded) const;
  // The error that ends a Path before its route is looked at.
  [[nodiscard]] std::optional<rsvp::ErrorSpec> validate_path(const rsvp::Path& path) const;

  [[nodiscard]] rsvp::ErrorSpec error(rsvp::ErrorCode code, std::uint16_t value = 0) const;
  [[nodiscard]] rsvp::ErrorSpec routing_problem(std::uint16_t value) const;
  [[nodiscard]] rsvp::ErrorSpec style_conflict_error(rsvp::Style style) const;
  [[nodiscard]] rsvp::ErrorSpec unsupported_service_error() const;
  // Only a VPN's LSP is told the lane and Wang's code, which ordinary routers may not understand.
  [[nodiscard]] rsvp::ErrorSpec dead_lane_error(LaneIndex lane, bool of_vpn) const;
  [[nodiscard]] rsvp::ErrorSpec full_lane_error(LaneIndex lane, bool of_vpn) const;

  // `entry` is given at the PE where the LSP enters the network, which tells of a lack of resources
  // with a ResvErr (Wang, figure 5).
  void send_error_upstream(NeighbourId to, rsvp::PathErr error,
                           const std::optional<rsvp::Ends>& entry);

  // An agent that repeats a Path may have given the VPN up and taken it back, and lost the Resv.
  // After this, the next one is sent even if it has not changed.
  void force_next_resv(NeighbourId agent, const LspName& name, std::uint8_t piece);

  // Sends a PathTear, and if it has a generation has `owner` wait for its confirmation.
  void tear_down(const LspName& owner, NeighbourId to, rsvp::PathTear tear);

  // RFC 3473, 8.1, and Zamfir, 3.1: the hop of a Path that leaves by these lanes.
  [[nodiscard]] rsvp::RsvpHop path_hop_for(LaneIndex lane, std::optional<LaneIndex> reverse) const;
  // The lane that the hop of a Path which came in by `interface` names for one direction.
  [[nodiscard]] std::optional<LaneIndex> lane_named_in(InterfaceId interface,
                                                       const rsvp::RsvpHop& hop,
                                                       bool upstream) const;

  // RFC 3209, 4.4.3, and Zamfir, 4.2: a recorded route, with this router put in front. `path` is
  // the one that is sent, or answered.
  [[nodiscard]] rsvp::Route record_route_in_path(const rsvp::Path& path, LaneIndex lane,
                                                 std::optional<LaneIndex> reverse) const;
  [[nodiscard]] rsvp::Route record_route_in_resv(const rsvp::Path& path, NeighbourId upstream,
                                                 std::optional<rsvp::Label> label,
                                                 const rsvp::Route& downstream) const;

  [[nodiscard]] Exit out_segment(LaneIndex lane, rsvp::Label label,
                                 const SharingGroup& group) const;

  Config config;
  session::Speaker speaker;
  InterfaceTable interfaces;
  LabelAllocator labels;
  HoseTable hoses;
  HeadEndLsps head_ends;
  TeardownTracker teardowns;
  std::map<std::pair<VpnId, HoseId>, AttachedCe> attached_ces;
  session::Time now;
  std::uint64_t revision = 0;  // of the label table
  std::uint64_t unsent = 0;
};

}  // namespace hydrant::router
