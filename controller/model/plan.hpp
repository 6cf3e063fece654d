// The planner's answers: a VPN's routes and what they reserve, or why it was refused.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Routes in bulk. The links of `lanes` form a tree, which carries each talking pair of a sender and
// a receiver along its only path. It has at most one lane on an arc, and none that is unused.
//
// A VPN tree lists every site on both sides; a hose tree has one sender; a sink tree has one
// receiver; the pipes of one sender are one or more trees. Each pair is in exactly one tree.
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

// In the order of their lanes, each lane once, and none of zero.
using Reservations = std::vector<Reservation>;

struct Plan {
  std::vector<Tree> trees;
  Reservations reservations;
  double cost = 0;       // the sum of link cost x Mbit/s
  bool optimal = false;  // proved cheapest, in the sense of docs/planning.md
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

struct Bottleneck {
  ArcId arc;
  Bandwidth needed;
  Bandwidth free;
};

enum class Obstacle {
  capacity,    // links are too full
  reach,       // no working link leads to a site
  exclusion,   // every route to a site is excluded
  delay,       // no route is fast enough
  transition,  // the result would fit, but not beside what it replaces
};

struct Refusal {
  std::string reason;
  std::vector<Bottleneck> bottlenecks;
  Obstacle obstacle = Obstacle::capacity;
  bool proved = false;  // no plan exists; otherwise the search found none
  // The sites that are out of reach, or too far apart.
  std::vector<std::string> sites;
  // With every hose multiplied by this and rounded down, the VPN was found to fit.
  std::optional<double> fitting_share;
};

}  // namespace hydrant
