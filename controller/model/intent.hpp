// What the controller and the agent say to each other. The controller sends state and never
// commands, so that any message may be lost or repeated.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/model/fencing.hpp"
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
  std::vector<NodeId> former_pes;  // which may still hold part of an earlier generation
  // PEs of cut-off sites that talk only among themselves. If they are silent, the rest goes ahead.
  std::vector<NodeId> island_pes;
  friend bool operator==(const Intent&, const Intent&) = default;
};

enum class FaultKind {
  refused,      // a router has said no
  link_down,    // a route is broken
  unreachable,  // an answer is missing, which says nothing about the VPN
};

// Why an intent is not carried out, or no longer holds.
struct Fault {
  std::string router;  // a node's name, or its address if the topology does not know it
  std::string reason;
  std::optional<LaneId> lane;  // the one that the router has named, if any
  FaultKind kind = FaultKind::refused;
  std::vector<LaneId> suspects;  // where no lane was named, those that may be to blame
  friend bool operator==(const Fault&, const Fault&) = default;
};

// The label that a head-end has given for the plain LSP from one site to another.
struct HeadEndLabel {
  HoseId from;
  HoseId to;
  std::uint32_t label = 0;
  friend auto operator<=>(const HeadEndLabel&, const HeadEndLabel&) = default;
};

// The outcome of one generation. Without a fault, every router but those in `pending` holds that
// generation and nothing of an earlier one. After a fault the agent takes nothing down: the
// controller decides. The agent reports again whenever the outcome changes.
struct Report {
  VpnId id;
  Generation generation;
  std::optional<Fault> fault;
  std::vector<LaneId> recorded;      // the lanes that the recorded routes cross, in order of id
  std::vector<NodeId> pending;       // silent PEs that have yet to do their part, in order of id
  std::vector<HeadEndLabel> labels;  // only under the standard profile
  bool was_repaired = false;         // an audit found that routers held something else
  FencingToken token;                // the agent's, when it wrote this
  friend bool operator==(const Report&, const Report&) = default;
};

// What the routers at a lane's ends say of it.
struct LaneState {
  LaneId lane;
  bool is_up = true;
  friend bool operator==(const LaneState&, const LaneState&) = default;
};

// The PEs that answer an agent.
struct Reach {
  std::vector<NodeId> pes;
  bool may_reach_others = false;  // plain routers need not answer before they are sent a Path
  friend bool operator==(const Reach&, const Reach&) = default;
};

// The VPNs that an audit found at one PE, other than those that the agent has been given.
struct AuditResult {
  NodeId pe;
  std::vector<VpnId> other_vpns;
  bool is_complete = true;  // if not, the PE may hold more
  friend bool operator==(const AuditResult&, const AuditResult&) = default;
};

// What an agent tells the controller about the network at one time.
struct AgentUpdate {
  std::vector<Report> reports;
  std::vector<LaneState> lanes;  // each change; and after a topology, all that is known
  std::optional<Reach> reach;    // after a topology, and at each change
  std::vector<AuditResult> audits;
  FencingToken newer_token;  // one that routers have seen, and that locks this agent out

  [[nodiscard]] bool empty() const {
    return reports.empty() && lanes.empty() && !reach && audits.empty() &&
           newer_token == FencingToken();
  }
};

}  // namespace hydrant
