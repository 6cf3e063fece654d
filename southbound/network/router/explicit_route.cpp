#include "southbound/network/router/explicit_route.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using extensions::names_node_or_link;
using rsvp::Hop;
using Hops = std::span<const Hop>;
namespace problem = rsvp::error_value;

// Returns whether a subobject names a label or a component.
bool is_resource(const Hop& hop) {
  return !names_node_or_link(hop) && hop.kind != Hop::Kind::opaque;
}

// Moves the leading label and component subobjects of `hops` into `next_hop`. Returns false if such
// a subobject is loose or repeated, names an unknown component, or is for the upstream direction of
// a unidirectional LSP.
bool take_resources(const InterfaceTable& interfaces, Hops& hops, bool bidirectional,
                    NextHop& next_hop) {
  for (; !hops.empty() && is_resource(hops.front()); hops = hops.subspan(1)) {
    const Hop& hop = hops.front();
    if (hop.loose || (hop.upstream && !bidirectional)) return false;
    LinkResources& resources = hop.upstream ? next_hop.upstream : next_hop.downstream;
    if (hop.kind == Hop::Kind::label) {
      if (resources.label) return false;
      resources.label = rsvp::Label(hop.number);
      continue;
    }
    const auto lane = hop.kind == Hop::Kind::component_id
                          ? interfaces.find(*next_hop.interface, ComponentId(hop.number))
                          : interfaces.find(*next_hop.interface, hop.address);
    if (!lane || resources.lane) return false;
    resources.lane = lane;
  }
  return true;
}

// Returns the interface that a strict subobject names by its local address or its unnumbered ID.
std::optional<InterfaceId> own_link(const InterfaceTable& interfaces, const Hop& hop) {
  if (hop.loose) return std::nullopt;
  if (hop.kind == Hop::Kind::address) return interfaces.with_address(hop.address);
  const bool exists = hop.number >= 1 && hop.number <= interfaces.ids().size();
  return exists ? std::optional(InterfaceId(hop.number)) : std::nullopt;
}

std::optional<InterfaceId> routed_toward(const Config& config, const InterfaceTable& interfaces,
                                         const IpAddress& address) {
  const auto interface = config.route_toward ? config.route_toward(address) : std::nullopt;
  return interface ? interfaces.with_address(*interface) : std::nullopt;
}

// Removes the leading subobjects that name this router. If such a subobject is followed by labels
// or components, it names the outgoing interface, and all of these are stored in `next_hop`.
// Returns false if the route is malformed.
bool skip_own_hops(const InterfaceTable& interfaces, Hops& hops, bool bidirectional,
                   NextHop& next_hop) {
  while (!next_hop.interface && !hops.empty() && interfaces.is_own(hops.front())) {
    const Hop& own = hops.front();
    hops = hops.subspan(1);
    if (hops.empty() || !is_resource(hops.front())) continue;
    next_hop.interface = own_link(interfaces, own);
    if (!next_hop.interface || !take_resources(interfaces, hops, bidirectional, next_hop)) {
      return false;
    }
  }
  return true;
}

}  // namespace

tl::expected<NextHop, std::uint16_t> select_next_hop(const Config& config,
                                                     const InterfaceTable& interfaces,
                                                     const extensions::SubLspRoute& sub_lsp,
                                                     bool bidirectional) {
  using tl::unexpected;
  Hops hops = sub_lsp.route;
  if (!hops.empty()) {
    const Hop& first = hops.front();
    if (is_resource(first)) return unexpected(problem::bad_strict_node);
    if (!names_node_or_link(first)) return unexpected(problem::bad_explicit_route);
    if (!first.loose && !interfaces.is_own(first)) {
      return unexpected(problem::bad_initial_subobject);
    }
  }
  NextHop next_hop;
  if (!skip_own_hops(interfaces, hops, bidirectional, next_hop)) {
    return unexpected(problem::bad_explicit_route);
  }
  if (interfaces.is_own(sub_lsp.egress)) return NextHop{};
  if (hops.empty()) {
    if (!next_hop.interface) next_hop.interface = routed_toward(config, interfaces, sub_lsp.egress);
    if (!next_hop.interface) return unexpected(problem::no_route);
    return next_hop;
  }

  const Hop& next = hops.front();
  hops = hops.subspan(1);
  const bool has_resources = !hops.empty() && is_resource(hops.front());
  if (!names_node_or_link(next) || (next.loose && has_resources)) {
    return unexpected(problem::bad_explicit_route);
  }
  if (!next_hop.interface) next_hop.interface = interfaces.toward(next);
  if (!next_hop.interface && !next.loose) return unexpected(problem::bad_strict_node);
  if (!next_hop.interface) next_hop.interface = routed_toward(config, interfaces, next.address);
  if (!next_hop.interface) return unexpected(problem::bad_loose_node);
  if (!take_resources(interfaces, hops, bidirectional, next_hop)) {
    return unexpected(problem::bad_explicit_route);
  }

  next_hop.remaining_route.reserve(hops.size() + 2);
  // RFC 3209, 4.3.4.1, step 6: the route must start with the router to which it is sent.
  const InterfaceConfig& link = interfaces[*next_hop.interface].config;
  if (next.loose && !covers(next, link.far_address) && !covers(next, link.far_router_id)) {
    next_hop.remaining_route.push_back(Hop::strict(link.far_address));
  }
  next_hop.remaining_route.push_back(next);
  next_hop.remaining_route.insert(next_hop.remaining_route.end(), hops.begin(), hops.end());
  return next_hop;
}

bool satisfies(const rsvp::Route& taken, const rsvp::Route& wanted) {
  auto at = taken.begin();
  for (const Hop& hop : wanted) {
    const auto matches = [&hop](const Hop& other) {
      if (hop.kind != Hop::Kind::address) return other == hop;
      return names_node_or_link(other) && covers(hop, other.address) && (hop.loose || !other.loose);
    };
    if (hop.loose) {
      at = std::find_if(at, taken.end(), matches);
    } else if (names_node_or_link(hop)) {
      at = std::find_if(at, taken.end(), names_node_or_link);
    }
    if (at == taken.end() || !matches(*at)) return false;
    ++at;
  }
  return true;
}

}  // namespace hydrant::router
