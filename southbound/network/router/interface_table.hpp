// The state of a router's interfaces: their neighbours, their health and their reservations.
#pragma once

#include <vector>

#include "southbound/network/router/admission_control.hpp"
#include "southbound/network/router/config.hpp"
#include "southbound/rsvp/extensions/dead_links.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::router {

using rsvp::InterfaceId;
using session::NeighbourId;

// Identifies a lane among all the lanes of one router.
using LaneIndex = Id<struct LaneIndexTag>;

// The outgoing direction of a link, or of one component of a bundle. Admission control is per lane.
struct Lane {
  LaneConfig config;
  InterfaceId interface;
  bool is_up = true;   // false if this component alone has failed
  bool exists = true;  // false once the configuration no longer lists it
  ReservationTable reservations;
};

struct Interface {
  InterfaceConfig config;
  NeighbourId neighbour;
  std::vector<LaneIndex> lanes;
  bool has_carrier = true;
  bool has_hellos = true;  // false once the neighbour's Hellos have stopped
  bool exists = true;      // false once the configuration no longer lists it

  [[nodiscard]] bool is_up() const { return exists && has_carrier && has_hellos; }
};

// All the interfaces and lanes of a router, with look-ups by address and by route subobject.
// Entries are never removed, so an `InterfaceId` or a `LaneIndex` stays valid when the router is
// given a new configuration.
class InterfaceTable {
 public:
  // Applies a configuration, and registers new neighbours with the speaker. An interface whose two
  // addresses are unchanged keeps its ID and its reservations. New interfaces get the next IDs. An
  // interface that is no longer listed stays in the table, but is down.
  void configure(const Config& config, session::Speaker& speaker);

  Interface& operator[](InterfaceId id) { return interfaces_[id.value() - 1]; }
  const Interface& operator[](InterfaceId id) const { return interfaces_[id.value() - 1]; }
  Lane& operator[](LaneIndex index) { return lanes_[index.value()]; }
  const Lane& operator[](LaneIndex index) const { return lanes_[index.value()]; }

  [[nodiscard]] IdRange<InterfaceId> ids() const {
    return {InterfaceId(1), InterfaceId(interfaces_.size() + 1)};
  }
  [[nodiscard]] const Interface& interface_of(LaneIndex lane) const {
    return (*this)[(*this)[lane].interface];
  }
  [[nodiscard]] NeighbourId neighbour_on(LaneIndex lane) const {
    return interface_of(lane).neighbour;
  }
  // Returns whether both the lane and its interface are up.
  [[nodiscard]] bool is_up(LaneIndex lane) const;

  // Returns whether the address is this router's ID or the address of one of its interfaces.
  [[nodiscard]] bool is_own(const IpAddress& address) const {
    return own_addresses_.contains(address);
  }
  // Returns whether a route subobject, which may be a prefix, covers an address of this router.
  [[nodiscard]] bool is_own(const rsvp::Hop& hop) const;
  [[nodiscard]] std::optional<InterfaceId> with_address(const IpAddress& address) const;
  // Returns an interface to a neighbour whose address the route subobject covers. If the subobject
  // is the far address of a link, that link is chosen. Otherwise several interfaces may match, and
  // one that is up is preferred.
  [[nodiscard]] std::optional<InterfaceId> toward(const rsvp::Hop& hop) const;

  [[nodiscard]] std::optional<LaneIndex> find(InterfaceId interface,
                                              std::optional<ComponentId> component) const;
  // Finds a numbered component by the address of either of its ends.
  [[nodiscard]] std::optional<LaneIndex> find(InterfaceId interface,
                                              const IpAddress& component) const;

  // Chooses a component when the explicit route names none (RFC 4201, 4). Among the lanes that are
  // up, it prefers one that the sharing group already uses. Next it prefers the fullest lane with
  // room for `rate`, which keeps the others free for large requests. If no lane has room, it takes
  // the one with the most free bandwidth.
  [[nodiscard]] LaneIndex choose_lane(InterfaceId interface, const SharingGroup& group,
                                      Bandwidth rate) const;

  [[nodiscard]] extensions::LaneName name_of(LaneIndex lane) const;
  // Lists the failed links and components, as they are reported to agents.
  [[nodiscard]] std::vector<extensions::LaneName> dead_lanes() const;

 private:
  using Addresses = session::Table<IpAddress, InterfaceId, extensions::Hash>;

  void configure_lanes(InterfaceId id);

  std::vector<Interface> interfaces_;
  std::vector<Lane> lanes_;
  Addresses own_addresses_;  // the router ID has no interface, and maps to `rsvp::routed`
  Addresses far_addresses_;
};

// Returns whether an address lies within the prefix of a route subobject.
bool covers(const rsvp::Hop& hop, const IpAddress& address);

}  // namespace hydrant::router
