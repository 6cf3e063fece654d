#include "controller/agents/agent_choice.hpp"

#include <algorithm>

namespace hydrant {

bool AttachedAgent::reaches_any() const {
  return !reports_reach || (reach && std::ranges::find(*reach, true) != reach->end());
}

void AttachedAgent::enqueue(VpnId id, bool is_urgent) {
  if (queued.insert(id).second) queue.insert(is_urgent ? queue.begin() : queue.end(), id);
}

// The tie-break is rendezvous hashing, so an agent that attaches or detaches moves only its own
// share of the VPNs.
AgentSession best_agent(const AgentTable& agents, const Topology& topology,
                        std::span<const NodeId> pes, AgentSession owner, AgentSession newcomer) {
  const auto present = agents.find(owner);
  const bool has_owner = present != agents.end();
  if (has_owner && present->second.may_reach_others && present->second.reaches_any()) return owner;

  // Agents are ranked by whether they can adopt LSPs, then by how many of the PEs they reach, then
  // by whether they reach any router. An agent of release 0.1.0 cannot be fenced, so it is ranked
  // as if it could not adopt LSPs.
  using Fitness = std::tuple<bool, std::ptrdiff_t, bool>;
  const auto fitness_of = [&](const AttachedAgent& agent) {
    const auto reached = std::ranges::count_if(pes, [&](NodeId pe) { return agent.reaches(pe); });
    const bool can_adopt = agent.reports_reach && !agent.may_reach_others && reached > 0;
    return Fitness(can_adopt, reached, reached > 0 || agent.reaches_any());
  };

  const std::string first_pe = pes.empty() ? "" : topology.node(pes.front()).name;
  std::tuple<Fitness, std::size_t, AgentSession> best;
  for (const auto& [session, agent] : agents) {
    const Fitness fitness = fitness_of(agent);
    const bool can_serve =
        std::get<std::ptrdiff_t>(fitness) > 0 || pes.empty() || agent.may_reach_others;
    if (!agent.is_ready() || !can_serve) continue;
    const std::size_t hash = std::hash<std::string>()(agent.name + '\n' + first_pe);
    best = std::max(best, {fitness, hash, session});
  }

  const auto [fitness, hash, session] = best;
  if (!has_owner) return session;
  const bool is_better = fitness > fitness_of(present->second) || session == newcomer;
  return session != AgentSession() && is_better ? session : owner;
}

}  // namespace hydrant
