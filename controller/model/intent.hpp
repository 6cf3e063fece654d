// What the controller and the agent say to each other. The controller sends state and never
// commands, so that any message may be lost or repeated.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// What the network should hold for one VPN. Each replaces the one before it.
struct Intent {
  VpnId id;
  Generation generation;
  // If false, the network should hold nothing; `vpn` and `trees` say where to look for remains.
  bool wanted = true;
  Vpn vpn;  // without its constraints, which only the planner needs
  std::vector<Tree> trees;
  friend bool operator==(const Intent&, const Intent&) = default;
};

// Why an intent could not be carried out.
struct Fault {
  std::string router;  // a node's name, or its address if the topology does not know it
  std::string reason;
  std::optional<LaneId> lane;  // the one that refused, if any did
  friend bool operator==(const Fault&, const Fault&) = default;
};

// The outcome of one generation. Without a fault, the network holds that generation and nothing of
// an earlier one. After a fault the agent leaves things as they are: the controller decides.
struct Report {
  VpnId id;
  Generation generation;
  std::optional<Fault> fault;
  std::vector<LaneId> recorded;  // the lanes that the recorded routes cross, in order of id
  friend bool operator==(const Report&, const Report&) = default;
};

// What the routers at a lane's ends say of it.
struct LaneState {
  LaneId lane;
  bool is_up = true;
  friend bool operator==(const LaneState&, const LaneState&) = default;
};

}  // namespace hydrant
