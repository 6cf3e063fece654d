// The planner's answers: a VPN's routes and what they reserve, or why it was refused.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// The routes from a set of senders to a set of receivers. The links of `lanes` form a tree, so
// there is exactly one path for each pair of sites that talk. A tree has at most one lane on each
// arc, and no lane that no route uses.
//
// A *VPN tree* lists every site as both a sender and a receiver. A *hose tree* has one sender, and
// a *sink tree* has one receiver. In the pipe model, each sender has one or more trees. Each pair
// of sites that talk is in exactly one tree of a plan.
struct Tree {
  std::vector<SiteId> senders;
  std::vector<SiteId> receivers;
  std::vector<LaneId> lanes;
  friend bool operator==(const Tree&, const Tree&) = default;
};

struct Reservation {
  LaneId lane;
  Bandwidth rate;
  friend bool operator==(const Reservation&, const Reservation&) = default;
};

// Reservations are sorted by lane. Each lane appears at most once, and no rate is zero.
using Reservations = std::vector<Reservation>;

struct Plan {
  std::vector<Tree> trees;
  Reservations reservations;
  double cost = 0;       // the sum of each reservation's Mbit/s times its arc's cost
  bool optimal = false;  // whether the plan is proved to be the cheapest; see docs/planning.md
  friend bool operator==(const Plan&, const Plan&) = default;
};

// A VPN together with the routes that carry it: one state that the network can hold.
struct Layout {
  Vpn vpn;
  Plan plan;
  friend bool operator==(const Layout&, const Layout&) = default;
};

// A site that is not served, and why.
struct CutOff {
  std::string site;
  std::string reason;
  friend bool operator==(const CutOff&, const CutOff&) = default;
};

// An arc that has less free capacity than a refused VPN needs.
struct Bottleneck {
  ArcId arc;
  Bandwidth needed;
  Bandwidth free;
};

// The kind of cause for a refusal.
enum class Obstacle {
  capacity,    // links are too full
  reach,       // no working link leads to a site
  exclusion,   // every route to a site is excluded
  delay,       // no route is fast enough
  transition,  // the new routes would fit, but not while the old ones are still up
};

// Why the planner found no plan for a VPN.
struct Refusal {
  std::string reason;
  std::vector<Bottleneck> bottlenecks;
  Obstacle obstacle = Obstacle::capacity;
  bool proved = false;  // true if no plan exists; false if the search merely found none
  // The names of the sites that cannot be served, because they are out of reach or too far away for
  // the bound on delay.
  std::vector<std::string> sites;
  // The VPN would fit if every hose were multiplied by this share and rounded down.
  std::optional<double> fitting_share;
};

}  // namespace hydrant
