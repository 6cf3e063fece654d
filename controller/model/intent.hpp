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

// Everything that the routers should hold for one VPN. An intent replaces the VPN's previous one.
struct Intent {
  VpnId id;
  Generation generation;
  // If false, the VPN is to be torn down. `vpn` and `trees` then say which routers may still hold
  // state for it.
  bool wanted = true;
  // The VPN's constraints are left out, because only the planner needs them.
  Vpn vpn;
  std::vector<Tree> trees;
  std::vector<NodeId> former_pes;  // PEs that may still hold part of an earlier generation
  // The PEs of islands, which are cut-off sites that can still reach each other. If such a PE is
  // silent, the agent goes ahead without it.
  std::vector<NodeId> island_pes;
  friend bool operator==(const Intent&, const Intent&) = default;
};

enum class FaultKind {
  refused,      // a router has rejected an LSP or a hose
  link_down,    // a route is broken
  unreachable,  // a router does not answer; the VPN may well be working
};

// Why an intent could not be carried out, or why its LSPs have stopped working.
struct Fault {
  std::string router;  // a node's name, or its address if the topology does not know it
  std::string reason;
  std::optional<LaneId> lane;  // the lane that the router's error names, if it names one
  FaultKind kind = FaultKind::refused;
  // The lanes that may have caused the fault. They are listed when the error names no lane.
  std::vector<LaneId> suspects;
  friend bool operator==(const Fault&, const Fault&) = default;
};

// The label that a head-end has allocated for the point-to-point LSP from one site to another.
struct HeadEndLabel {
  HoseId from;
  HoseId to;
  std::uint32_t label = 0;
  friend auto operator<=>(const HeadEndLabel&, const HeadEndLabel&) = default;
};

// The outcome of one intent. A report without a fault means that every router, except those in
// `pending`, holds that generation and nothing of an earlier one. After a fault the agent tears
// nothing down, and the controller decides what to do. The agent sends a new report whenever the
// outcome of the intent changes.
struct Report {
  VpnId id;
  Generation generation;
  std::optional<Fault> fault;
  std::vector<LaneId> recorded;      // the lanes that routers say the LSPs cross, sorted by ID
  std::vector<NodeId> pending;       // silent PEs that have yet to apply the intent, sorted by ID
  std::vector<HeadEndLabel> labels;  // filled in only by an agent with the `standard` profile
  bool was_repaired = false;         // an audit found routers that differed from the intent
  FencingToken token;                // the token that the agent had when it made the report
  friend bool operator==(const Report&, const Report&) = default;
};

// Whether a lane is up, according to the routers at its ends.
struct LaneState {
  LaneId lane;
  bool is_up = true;
  friend bool operator==(const LaneState&, const LaneState&) = default;
};

// The PEs that an agent can reach. The controller uses this to choose an agent for each VPN.
struct Reach {
  std::vector<NodeId> pes;
  // Whether the list may be incomplete. A router that knows only RFC 3209 may stay silent until it
  // is sent a Path.
  bool may_reach_others = false;
  friend bool operator==(const Reach&, const Reach&) = default;
};

// The VPNs that an audit found at one PE, and that the agent has no intent for. Each either belongs
// to another agent, or is an orphan that the controller does not know.
struct AuditResult {
  NodeId pe;
  std::vector<VpnId> other_vpns;
  bool is_complete = true;  // if false, the PE may hold more VPNs than these
  friend bool operator==(const AuditResult&, const AuditResult&) = default;
};

// What an agent has learned about the network since its last update to the controller.
struct AgentUpdate {
  std::vector<Report> reports;
  // The lanes whose state has changed. After a new topology, it lists every lane of known state.
  std::vector<LaneState> lanes;
  // This is set after a new topology, and whenever the agent's reach changes.
  std::optional<Reach> reach;
  std::vector<AuditResult> audits;
  // If routers ignore this agent because they have seen a newer fencing token, this is that token.
  FencingToken newer_token;

  [[nodiscard]] bool empty() const {
    return reports.empty() && lanes.empty() && !reach && audits.empty() &&
           newer_token == FencingToken();
  }
};

}  // namespace hydrant
