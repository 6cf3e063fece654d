// A router's links as they are now: who is at the far end, what is alive, and what is reserved.
#pragma once

#include <vector>

#include "southbound/network/router/admission_control.hpp"
#include "southbound/network/router/config.hpp"
#include "southbound/rsvp/extensions/dialogue.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::router {

using rsvp::InterfaceId;
using session::NeighbourId;

// A position among all the lanes of one router.
using LaneIndex = Id<struct LaneIndexTag>;

struct Lane {
  LaneConfig config;
  InterfaceId interface;
  bool is_up = true;
  bool exists = true;
  ReservationTable reservations;
};

struct Interface {
  PortConfig config;
  NeighbourId neighbour;
  std::vector<LaneIndex> lanes;
  bool has_carrier = true;
  bool has_hellos = true;  // false once its Hellos have stopped
  bool exists = true;

  [[nodiscard]] bool is_up() const { return exists && has_carrier && has_hellos; }
};

class InterfaceTable {
 public:
  // A port that keeps its two addresses keeps its interface and its reservations, and new ones come
  // after the rest. One that is no longer listed stays, but is never up.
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
  [[nodiscard]] bool is_up(LaneIndex lane) const;

  [[nodiscard]] bool is_own(const IpAddress& address) const {
    return own_addresses_.contains(address);
  }
  // Whether a subobject, which may be a prefix, takes in this router.
  [[nodiscard]] bool is_own(const rsvp::Hop& hop) const;
  [[nodiscard]] std::optional<InterfaceId> with_address(const IpAddress& address) const;
  // A port whose far end the subobject takes in: one that is up, if there is one.
  [[nodiscard]] std::optional<InterfaceId> toward(const rsvp::Hop& hop) const;

  [[nodiscard]] std::optional<LaneIndex> find(InterfaceId interface,
                                              std::optional<ComponentId> component) const;
  // By the address of either end.
  [[nodiscard]] std::optional<LaneIndex> find(InterfaceId interface,
                                              const IpAddress& component) const;

  // RFC 4201, 4: the choice where the route leaves it open. A group stays together; else the
  // fullest lane with room, which keeps the others free for large requests.
  [[nodiscard]] LaneIndex choose_lane(InterfaceId interface, const SharingGroup& group,
                                      Bandwidth rate) const;

  [[nodiscard]] extensions::LaneName name_of(LaneIndex lane) const;
  [[nodiscard]] std::vector<extensions::LaneName> dead_lanes() const;

 private:
  using Addresses = session::Table<IpAddress, InterfaceId, extensions::Hash>;

  void configure_lanes(InterfaceId id);

  std::vector<Interface> interfaces_;
  std::vector<Lane> lanes_;
  Addresses own_addresses_;  // `routed` for the router ID
  Addresses far_addresses_;
};

// Whether an address lies within the prefix of a subobject.
bool covers(const rsvp::Hop& hop, const IpAddress& address);

}  // namespace hydrant::router
