// The dispatcher's table of attached agents, and the rule that picks an agent for a VPN. Nothing
// here is thread-safe; the dispatcher's mutex guards it.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <span>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// Identifies one connection of an agent. Sessions are numbered from 1, and 0 means "no agent".
using AgentSession = Id<struct SessionTag, std::uint64_t>;

// What the dispatcher knows about one attached agent: which PEs it reaches, and what has yet to be
// sent to it.
struct AttachedAgent {
  std::string name;                               // unique among the attached agents
  Instant since;                                  // when it attached
  Instant last_heard;                             // when its latest message arrived
  std::map<std::string, std::uint64_t> counters;  // for the controller's metrics

  // False for an agent of release 0.1.0, which does not report the PEs that it reaches. Such an
  // agent is assumed to reach every PE.
  bool reports_reach = true;
  // Whether the agent reaches each node, indexed by node ID. This is unset until the agent first
  // reports its reach.
  std::optional<std::vector<bool>> reach;
  // True for an agent that signals plain RFC 3209 LSPs. Plain routers need not answer before they
  // get a Path, so `reach` may be incomplete. No other agent can adopt such LSPs.
  bool may_reach_others = false;
  // The orphans whose plain LSPs this agent still refreshes.
  std::set<VpnId> maintained_orphans;

  // The remaining members track what has yet to be sent to the agent.
  bool needs_topology = true;
  FencingToken token_sent;            // the last fencing token that it was sent
  std::set<VpnId> pending_handovers;  // VPNs that it must be told to forget
  std::deque<VpnId> queue;            // VPNs for which it is due an intent or a handover
  std::set<VpnId> queued;             // the VPNs in `queue`, for fast look-up

  // Returns whether the agent's reach is known. An agent is sent no intents until it is ready.
  [[nodiscard]] bool is_ready() const { return !reports_reach || reach; }
  [[nodiscard]] bool reaches(NodeId pe) const {
    return !reports_reach || (reach && (*reach)[pe.value()]);
  }
  [[nodiscard]] bool reaches_any() const;
  // Queues the VPN unless it is queued already. An urgent VPN goes to the front.
  void enqueue(VpnId id, bool is_urgent);
};

using AgentTable = std::map<AgentSession, AttachedAgent>;

// Returns the agent that should own a VPN with these PEs, or session 0 if no agent can serve it.
//
// The agent that reaches the most PEs wins, except that an agent that can adopt another's LSPs
// beats one that cannot. Ties are broken by a hash of the agent's name and the first PE. The
// current `owner` keeps the VPN in a tie, unless the hash picks `newcomer`, an agent that has
// just become usable. An owner that signals plain LSPs keeps the VPN for as long as it reaches
// any router.
AgentSession best_agent(const AgentTable& agents, const Topology& topology,
                        std::span<const NodeId> pes, AgentSession owner = {},
                        AgentSession newcomer = {});

}  // namespace hydrant
