// What an operator asks for: sites, how much each may send and receive, and what routes must avoid.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"

namespace hydrant {

// The rule for which of a VPN's routes share a reservation.
enum class Model {
  vpn_specific,   // all routes of the VPN share one
  hose_specific,  // the routes from each sender share one
  sink_tree,      // the routes to each receiver share one
  pipe,           // each route has a reservation of its own
};

inline constexpr std::array all_models{Model::vpn_specific, Model::hose_specific, Model::sink_tree,
                                       Model::pipe};

// Returns the name that users see: "vpn-specific", "hose-specific", "sink-tree" or "pipe".
std::string_view name_of(Model model);
std::optional<Model> model_named(std::string_view name);

// A hub talks to all sites, and a spoke only to hubs.
enum class SiteRole { hub, spoke };

// How far a hose may grow beyond its contracted rates.
struct DynamicRange {
  Bandwidth max_send;
  Bandwidth max_receive;
  friend bool operator==(const DynamicRange&, const DynamicRange&) = default;
};

struct Site {
  std::string name;
  NodeId pe;
  Bandwidth send;
  Bandwidth receive;
  SiteRole role = SiteRole::hub;
  std::optional<DynamicRange> dynamic;
  // Hose IDs start at 1 and are unique in the VPN. A site keeps its ID while others join and leave.
  HoseId hose;
  friend bool operator==(const Site&, const Site&) = default;
};

// The limits on a VPN's routes. Exclusions are given by name, because IDs would become invalid when
// the topology changes.
struct Constraints {
  std::optional<double> max_delay_ms;
  std::vector<std::string> exclude_links;
  std::vector<std::string> exclude_nodes;
  std::vector<std::string> exclude_groups;
  friend bool operator==(const Constraints&, const Constraints&) = default;
};

struct Vpn {
  std::string name;
  Model model = Model::vpn_specific;
  std::vector<Site> sites;
  Constraints constraints;
  std::string customer;  // empty if the VPN belongs to no customer

  [[nodiscard]] IdRange<SiteId> site_ids() const { return IdRange<SiteId>(sites.size()); }
  [[nodiscard]] const Site& site(SiteId id) const { return sites[id.value()]; }
  friend bool operator==(const Vpn&, const Vpn&) = default;
};

// Whether traffic from one site to another crosses the network, and so needs a route.
inline bool talks(const Site& from, const Site& to) {
  return from.pe != to.pe && !from.send.is_zero() && !to.receive.is_zero() &&
         (from.role == SiteRole::hub || to.role == SiteRole::hub);
}

}  // namespace hydrant
