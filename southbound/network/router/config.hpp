// What a router is told before it starts: who it is, and what it is wired to.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "controller/model/ce_datagram.hpp"
#include "controller/model/limits.hpp"
#include "controller/model/topology.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

// A link that is not a bundle has one lane, with no component.
struct LaneConfig {
  std::optional<ComponentId> component;
  Bandwidth capacity;
  IpAddress address;  // the two ends of a numbered component
  IpAddress far_address;
};

struct PortConfig {
  IpAddress address;
  IpAddress far_address;
  IpAddress far_router_id;
  std::vector<LaneConfig> lanes;
};

struct Config {
  session::Settings session;      // its `address` is the router ID
  std::vector<PortConfig> ports;  // interface n is the nth, from 1

  // Stands in for the IGP, for loose hops and Paths without a route. It gives the address of the
  // local interface that leads toward a destination.
  std::function<std::optional<IpAddress>(const IpAddress&)> route_toward;

  // The PE's control unit, if it has one: it gets what the controller writes to a CE.
  std::function<void(const CeDatagram&)> on_ce_datagram;

  bool takes_sites = true;
  bool merges = true;  // if not, it passes Yasukawa's flag on and keeps LSPs apart
  std::uint32_t labels = (1U << 20U) - 16;
  Bandwidth largest_hose = Bandwidth::from_kbps(limits::mbps * 1000);
};

// One node of a topology. Its interfaces are in the order of `arcs_from`.
Config config_of(const std::shared_ptr<const Topology>& topology, NodeId node,
                 session::Settings settings = {});

}  // namespace hydrant::router
