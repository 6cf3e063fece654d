// A router's configuration: its identity, its interfaces and its limits.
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

// One outgoing lane of an interface. A bundle has a lane for each component. Any other link has a
// single lane, with no component ID.
struct LaneConfig {
  std::optional<ComponentId> component;
  Bandwidth capacity;
  // The addresses of the two ends, if the lane is a component that has addresses of its own.
  IpAddress address;
  IpAddress far_address;
};

// An interface on a point-to-point link to another router.
struct InterfaceConfig {
  IpAddress address;
  IpAddress far_address;
  IpAddress far_router_id;
  std::vector<LaneConfig> lanes;
};

struct Config {
  session::Settings session;                // its `address` is the router ID
  std::vector<InterfaceConfig> interfaces;  // in the order of their IDs, which start at 1

  // This function returns the address of the local interface that leads toward a destination. It
  // takes the place of the IGP for loose hops and for Paths without an explicit route.
  std::function<std::optional<IpAddress>(const IpAddress&)> route_toward;

  // Called with each CE datagram that the controller sends to a CE of this PE. It may be unset.
  std::function<void(const CeDatagram&)> on_ce_datagram;

  // False for a P router, which refuses every hose.
  bool takes_sites = true;
  // If this is false, the router merges no LSPs, but still passes on the flag with which a Path
  // allows merging (Yasukawa).
  bool merges = true;
  // The number of incoming labels. By default it is all 20-bit labels but the 16 reserved ones.
  std::uint32_t labels = (1U << 20U) - 16;
  // A request for a hose that sends or receives more than this is refused.
  Bandwidth largest_hose = Bandwidth::from_kbps(limits::mbps * 1000);
};

// Returns the configuration for one node of a topology. Its interfaces are in the same order as the
// arcs that `Topology::arcs_from` returns.
Config config_of(const std::shared_ptr<const Topology>& topology, NodeId node,
                 session::Settings settings = {});

}  // namespace hydrant::router
