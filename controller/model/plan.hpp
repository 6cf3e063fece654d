// The planner's answers: a VPN's routes and what they reserve, or why it was refused.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"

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
  bool optimal = false;  // it is proved that no plan of this model costs less
  friend bool operator==(const Plan&, const Plan&) = default;
};

struct Bottleneck {
  ArcId arc;
  Bandwidth needed;
  Bandwidth free;
};

struct Refusal {
  std::string reason;
  std::vector<Bottleneck> bottlenecks;
};

}  // namespace hydrant
