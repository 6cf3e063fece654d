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
  if (!extensions::is_place(hop) || hop.address.is_v6() != address.is_v6()) return false;
  if (!is_prefix(hop)) return hop.address == address;
  const auto a = hop.address.bytes();
  const auto b = address.bytes();
  const std::size_t whole = hop.prefix / 8U;
  return std::ranges::equal(a.first(whole), b.first(whole)) &&
         (a[whole] ^ b[whole]) >> (8 - hop.prefix % 8) == 0;
}

void Ports::configure(const Config& config, session::Speaker& speaker) {
  const Addresses known = std::exchange(own_, Addresses());
  own_[config.session.address] = rsvp::routed;
  far_ = Addresses();
  for (Port& port : ports_) port.exists = false;
  for (const PortConfig& wanted : config.ports) {
    const auto* found = known.find(wanted.address);
    InterfaceId id = found == nullptr ? rsvp::routed : found->second;
    if (id == rsvp::routed || (*this)[id].config.far_address != wanted.far_address) {
      id = InterfaceId(ports_.size() + 1);
      ports_.push_back({.neighbour = speaker.add({id, wanted.far_address, wanted.address})});
    }
    (*this)[id].config = wanted;
    (*this)[id].exists = true;
    speaker.set_router_id((*this)[id].neighbour, wanted.far_router_id);
    own_[wanted.address] = id;
    far_[wanted.far_address] = id;
    configure_lanes(id);
  }
  for (const Port& port : ports_) {
    if (!port.exists) speaker.set_link(port.neighbour, false);
  }
}

void Ports::configure_lanes(InterfaceId id) {
  Port& port = (*this)[id];
  for (const LaneIndex lane : port.lanes) (*this)[lane].exists = false;
  for (const LaneConfig& wanted : port.config.lanes) {
    const auto is_same = [&](LaneIndex lane) {
      return (*this)[lane].config.component == wanted.component;
    };
    auto known = std::ranges::find_if(port.lanes, is_same);
    if (known == port.lanes.end()) {
      known = port.lanes.insert(known, LaneIndex(lanes_.size()));
      lanes_.push_back({.interface = id});
    }
    (*this)[*known].config = wanted;
    (*this)[*known].exists = true;
  }
}

bool Ports::is_up(LaneIndex lane) const {
  return (*this)[lane].exists && (*this)[lane].is_up && port_of(lane).is_up();
}

bool Ports::is_own(const rsvp::Hop& hop) const {
  if (!is_prefix(hop)) return extensions::is_place(hop) && is_own(hop.address);
  return std::ranges::any_of(own_.entries(),
                             [&](const auto* own) { return covers(hop, own->first); });
}

std::optional<InterfaceId> Ports::with_address(const IpAddress& address) const {
  const auto* found = own_.find(address);
  if (found == nullptr || found->second == rsvp::routed) return std::nullopt;
  return found->second;
}

std::optional<InterfaceId> Ports::toward(const rsvp::Hop& hop) const {
  if (const auto* exact = far_.find(hop.address)) return exact->second;
  std::optional<InterfaceId> found;
  for (const InterfaceId id : interfaces()) {
    const Port& port = (*this)[id];
    const bool leads_there =
        covers(hop, port.config.far_address) || covers(hop, port.config.far_router_id);
    if (!port.exists || !leads_there) continue;
    if (port.is_up()) return id;
    found = id;
  }
  return found;
}

std::optional<LaneIndex> Ports::find(InterfaceId port, std::optional<ComponentId> component) const {
  for (const LaneIndex lane : (*this)[port].lanes) {
    if ((*this)[lane].exists && (*this)[lane].config.component == component) return lane;
  }
  return std::nullopt;
}

std::optional<LaneIndex> Ports::find(InterfaceId port, const IpAddress& component) const {
  if (component.is_unspecified()) return std::nullopt;
  for (const LaneIndex lane : (*this)[port].lanes) {
    const LaneConfig& config = (*this)[lane].config;
    const bool is_named = config.address == component || config.far_address == component;
    if ((*this)[lane].exists && is_named) return lane;
  }
  return std::nullopt;
}

LaneIndex Ports::choose(InterfaceId port, const SharingGroup& group, Bandwidth rate) const {
  return std::ranges::max((*this)[port].lanes, {}, [&](LaneIndex index) {
    const Lane& lane = (*this)[index];
    const Bandwidth free = lane.config.capacity - lane.shares.total();
    const bool fits = rate <= free;
    return std::tuple(is_up(index), lane.shares.has(group), fits,
                      fits ? -free.kbps() : free.kbps());
  });
}

extensions::LaneName Ports::name_of(LaneIndex lane) const {
  return {port_of(lane).config.address, (*this)[lane].config.component};
}

std::vector<extensions::LaneName> Ports::dead() const {
  std::vector<extensions::LaneName> names;
  for (const Port& port : ports_) {
    if (!port.is_up()) {
      if (port.exists || !is_own(port.config.address)) names.push_back({port.config.address});
      continue;
    }
    for (const LaneIndex lane : port.lanes) {
      if (!is_up(lane)) names.push_back(name_of(lane));
    }
  }
  return names;
}

}  // namespace hydrant::router
