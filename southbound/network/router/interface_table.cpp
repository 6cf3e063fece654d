#include "southbound/network/router/interface_table.hpp"

#include <algorithm>
#include <tuple>

#include "southbound/rsvp/extensions/route_tree.hpp"

namespace hydrant::router {
namespace {

bool is_prefix(const rsvp::Hop& hop) {
  return hop.kind == rsvp::Hop::Kind::address && hop.prefix < 8 * hop.address.bytes().size();
}

}  // namespace

bool covers(const rsvp::Hop& hop, const IpAddress& address) {
  if (!extensions::names_node_or_link(hop) || hop.address.is_v6() != address.is_v6()) return false;
  if (!is_prefix(hop)) return hop.address == address;
  const auto a = hop.address.bytes();
  const auto b = address.bytes();
  const std::size_t whole_bytes = hop.prefix / 8U;
  if (!std::ranges::equal(a.first(whole_bytes), b.first(whole_bytes))) return false;
  const unsigned host_bits = 8 - hop.prefix % 8;
  return (a[whole_bytes] ^ b[whole_bytes]) >> host_bits == 0;
}

void InterfaceTable::configure(const Config& config, session::Speaker& speaker) {
  const Addresses known = std::exchange(own_addresses_, Addresses());
  own_addresses_[config.session.address] = rsvp::routed;
  far_addresses_ = Addresses();
  for (Interface& interface : interfaces_) interface.exists = false;
  for (const InterfaceConfig& wanted : config.interfaces) {
    const auto* found = known.find(wanted.address);
    InterfaceId id = found == nullptr ? rsvp::routed : found->second;
    if (id == rsvp::routed || (*this)[id].config.far_address != wanted.far_address) {
      id = InterfaceId(interfaces_.size() + 1);
      interfaces_.push_back({.neighbour = speaker.add({id, wanted.far_address, wanted.address})});
    }
    (*this)[id].config = wanted;
    (*this)[id].exists = true;
    speaker.set_router_id((*this)[id].neighbour, wanted.far_router_id);
    own_addresses_[wanted.address] = id;
    far_addresses_[wanted.far_address] = id;
    configure_lanes(id);
  }
  for (const Interface& interface : interfaces_) {
    if (!interface.exists) speaker.set_link(interface.neighbour, false);
  }
}

void InterfaceTable::configure_lanes(InterfaceId id) {
  Interface& interface = (*this)[id];
  for (const LaneIndex lane : interface.lanes) (*this)[lane].exists = false;
  for (const LaneConfig& wanted : interface.config.lanes) {
    const auto is_same = [&](LaneIndex lane) {
      return (*this)[lane].config.component == wanted.component;
    };
    auto known = std::ranges::find_if(interface.lanes, is_same);
    if (known == interface.lanes.end()) {
      known = interface.lanes.insert(known, LaneIndex(lanes_.size()));
      lanes_.push_back({.interface = id});
    }
    (*this)[*known].config = wanted;
    (*this)[*known].exists = true;
  }
}

bool InterfaceTable::is_up(LaneIndex lane) const {
  return (*this)[lane].exists && (*this)[lane].is_up && interface_of(lane).is_up();
}

bool InterfaceTable::is_own(const rsvp::Hop& hop) const {
  if (!is_prefix(hop)) return extensions::names_node_or_link(hop) && is_own(hop.address);
  return std::ranges::any_of(own_addresses_.entries(),
                             [&](const auto* own) { return covers(hop, own->first); });
}

std::optional<InterfaceId> InterfaceTable::with_address(const IpAddress& address) const {
  const auto* found = own_addresses_.find(address);
  if (found == nullptr || found->second == rsvp::routed) return std::nullopt;
  return found->second;
}

std::optional<InterfaceId> InterfaceTable::toward(const rsvp::Hop& hop) const {
  if (const auto* exact = far_addresses_.find(hop.address)) return exact->second;
  std::optional<InterfaceId> found;
  for (const InterfaceId id : ids()) {
    const Interface& interface = (*this)[id];
    const bool leads_there =
        covers(hop, interface.config.far_address) || covers(hop, interface.config.far_router_id);
    if (!interface.exists || !leads_there) continue;
    if (interface.is_up()) return id;
    found = id;
  }
  return found;
}

std::optional<LaneIndex> InterfaceTable::find(InterfaceId interface,
                                              std::optional<ComponentId> component) const {
  for (const LaneIndex lane : (*this)[interface].lanes) {
    if ((*this)[lane].exists && (*this)[lane].config.component == component) return lane;
  }
  return std::nullopt;
}

std::optional<LaneIndex> InterfaceTable::find(InterfaceId interface,
                                              const IpAddress& component) const {
  if (component.is_unspecified()) return std::nullopt;
  for (const LaneIndex lane : (*this)[interface].lanes) {
    const LaneConfig& config = (*this)[lane].config;
    const bool is_named = config.address == component || config.far_address == component;
    if ((*this)[lane].exists && is_named) return lane;
  }
  return std::nullopt;
}

LaneIndex InterfaceTable::choose_lane(InterfaceId interface, const SharingGroup& group,
                                      Bandwidth rate) const {
  return std::ranges::max((*this)[interface].lanes, {}, [&](LaneIndex index) {
    const Lane& lane = (*this)[index];
    const Bandwidth free = lane.config.capacity - lane.reservations.total();
    const bool fits = rate <= free;
    return std::tuple(is_up(index), lane.reservations.has(group), fits,
                      fits ? -free.kbps() : free.kbps());
  });
}

extensions::LaneName InterfaceTable::name_of(LaneIndex lane) const {
  return {interface_of(lane).config.address, (*this)[lane].config.component};
}

std::vector<extensions::LaneName> InterfaceTable::dead_lanes() const {
  std::vector<extensions::LaneName> names;
  for (const Interface& interface : interfaces_) {
    if (!interface.is_up()) {
      // A removed interface is not reported if another interface has taken over its address.
      const bool is_replaced = !interface.exists && is_own(interface.config.address);
      if (!is_replaced) names.push_back({interface.config.address});
      continue;
    }
    for (const LaneIndex lane : interface.lanes) {
      // When a link becomes a bundle, its old lane, which has no component ID, ceases to exist.
      // That lane is not reported, because a name without a component would declare the whole
      // bundle dead.
      const bool is_now_bundled = !(*this)[lane].exists && !(*this)[lane].config.component;
      if (!is_up(lane) && !is_now_bundled) names.push_back(name_of(lane));
    }
  }
  return names;
}

}  // namespace hydrant::router
