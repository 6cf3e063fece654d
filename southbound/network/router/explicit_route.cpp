#include "southbound/network/router/explicit_route.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using extensions::is_place;
using rsvp::Hop;
using Hops = std::span<const Hop>;
namespace problem = rsvp::error_value;

bool is_resource(const Hop& hop) {
  return !is_place(hop) && hop.kind != Hop::Kind::opaque;
}

// Takes the labels and components off the front of `hops`, as those of the step's link.
bool take_resources(const Ports& ports, Hops& hops, bool bidirectional, Step& step) {
  for (; !hops.empty() && is_resource(hops.front()); hops = hops.subspan(1)) {
    const Hop& hop = hops.front();
    if (hop.loose || (hop.upstream && !bidirectional)) return false;
    Resources& resources = hop.upstream ? step.upstream : step.downstream;
    if (hop.kind == Hop::Kind::label) {
      if (std::exchange(resources.label, rsvp::Label(hop.number))) return false;
      continue;
    }
    const auto lane = hop.kind == Hop::Kind::component_id
                          ? ports.find(*step.port, ComponentId(hop.number))
                          : ports.find(*step.port, hop.address);
    if (!lane || std::exchange(resources.lane, lane)) return false;
  }
  return true;
}

// The link that a subobject names by its near end.
std::optional<InterfaceId> own_link(const Ports& ports, const Hop& hop) {
  if (hop.loose) return std::nullopt;
  if (hop.kind == Hop::Kind::address) return ports.with_address(hop.address);
  const bool exists = hop.number >= 1 && hop.number <= ports.interfaces().size();
  return exists ? std::optional(InterfaceId(hop.number)) : std::nullopt;
}

std::optional<InterfaceId> routed_toward(const Config& config, const Ports& ports,
                                         const IpAddress& address) {
  const auto interface = config.route_toward ? config.route_toward(address) : std::nullopt;
  return interface ? ports.with_address(*interface) : std::nullopt;
}

// Passes the subobjects that name this router. The last may name the outgoing link's resources.
bool pass_own_hops(const Ports& ports, Hops& hops, bool bidirectional, Step& step) {
  while (!step.port && !hops.empty() && ports.is_own(hops.front())) {
    const Hop& own = hops.front();
    hops = hops.subspan(1);
    if (hops.empty() || !is_resource(hops.front())) continue;
    step.port = own_link(ports, own);
    if (!step.port || !take_resources(ports, hops, bidirectional, step)) return false;
  }
  return true;
}

}  // namespace

tl::expected<Step, std::uint16_t> next_step(const Config& config, const Ports& ports,
                                            const extensions::SubLspRoute& way,
                                            bool bidirectional) {
  using tl::unexpected;
  Hops hops = way.route;
  if (!hops.empty()) {
    const Hop& first = hops.front();
    if (is_resource(first)) return unexpected(problem::bad_strict_node);
    if (!is_place(first)) return unexpected(problem::bad_explicit_route);
    if (!first.loose && !ports.is_own(first)) return unexpected(problem::bad_initial_subobject);
  }
  Step step;
  if (!pass_own_hops(ports, hops, bidirectional, step))
    return unexpected(problem::bad_explicit_route);
  if (ports.is_own(way.egress)) return Step{};
  if (hops.empty()) {
    if (!step.port) step.port = routed_toward(config, ports, way.egress);
    if (!step.port) return unexpected(problem::no_route);
    return step;
  }

  const Hop& next = hops.front();
  hops = hops.subspan(1);
  const bool has_resources = !hops.empty() && is_resource(hops.front());
  if (!is_place(next) || (next.loose && has_resources))
    return unexpected(problem::bad_explicit_route);
  if (!step.port) step.port = ports.toward(next);
  if (!step.port && !next.loose) return unexpected(problem::bad_strict_node);
  if (!step.port) step.port = routed_toward(config, ports, next.address);
  if (!step.port) return unexpected(problem::bad_loose_node);
  if (!take_resources(ports, hops, bidirectional, step))
    return unexpected(problem::bad_explicit_route);

  step.onward.reserve(hops.size() + 2);
  // RFC 3209, 4.3.4.1, step 6: the route must open with the router that it is sent to.
  const PortConfig& link = ports[*step.port].config;
  if (next.loose && !covers(next, link.far_address) && !covers(next, link.far_router_id)) {
    step.onward.push_back(Hop::strict(link.far_address));
  }
  step.onward.push_back(next);
  step.onward.insert(step.onward.end(), hops.begin(), hops.end());
  return step;
}

bool satisfies(const rsvp::Route& taken, const rsvp::Route& wanted) {
  auto at = taken.begin();
  for (const Hop& hop : wanted) {
    const auto matches = [&hop](const Hop& other) {
      if (hop.kind != Hop::Kind::address) return other == hop;
      return is_place(other) && covers(hop, other.address) && (hop.loose || !other.loose);
    };
    if (hop.loose) {
      at = std::find_if(at, taken.end(), matches);
    } else if (is_place(hop)) {
      at = std::find_if(at, taken.end(), is_place);
    }
    if (at == taken.end() || !matches(*at++)) return false;
  }
  return true;
}

}  // namespace hydrant::router
