// The agents that are attached, which PEs each of them reaches, and so which should signal a VPN.
// It is not thread-safe.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <span>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

using AgentSession = Id<struct SessionTag, std::uint64_t>;

struct AttachedAgent {
  std::string name;
  Instant since;
  Instant last_heard;
  std::map<std::string, std::uint64_t> counters;

  // An agent of release 0.1.0 reports no reach, and is taken to reach every PE.
  bool reports_reach = true;
  std::optional<std::vector<bool>> reach;  // by node; none until it has said
  // It signals plain LSPs, which no other agent can adopt, so it keeps the VPNs that it has.
  bool may_reach_others = false;
  std::set<VpnId> maintained_orphans;  // the orphans whose plain LSPs it keeps up

  // What it has yet to be told.
  bool needs_topology = true;
  FencingToken token_sent;
  std::set<VpnId> pending_handovers;
  std::deque<VpnId> queue;
  std::set<VpnId> queued;

  [[nodiscard]] bool is_ready() const { return !reports_reach || reach; }
  [[nodiscard]] bool reaches(NodeId pe) const {
    return !reports_reach || (reach && (*reach)[pe.value()]);
  }
  [[nodiscard]] bool reaches_any() const;
  void enqueue(VpnId id, bool is_urgent);
};

using AgentTable = std::map<AgentSession, AttachedAgent>;

// The agent that reaches the most of these PEs. Among equals the `owner` keeps the VPN, unless the
// hash of the first PE prefers a `newcomer`. An owner of plain LSPs keeps it as long as it reaches
// any router. Session 0 means that no agent can serve it.
AgentSession best_agent(const AgentTable& agents, const Topology& topology,
                        std::span<const NodeId> pes, AgentSession owner = {},
                        AgentSession newcomer = {});

}  // namespace hydrant
