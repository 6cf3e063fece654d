// The part of the dispatcher that opens and ends agents' sessions, and builds their messages.
#include <algorithm>

#include "controller/agents/dispatcher.hpp"

namespace hydrant {
namespace {

// A dispatch takes no more intents once they have this many sites in all. This keeps each message
// within gRPC's size limit, and small enough not to delay the messages behind it.
constexpr std::size_t most_sites_per_dispatch = 2'000;

// An agent sends its counters every 5 s, so one that is silent for this long has hung.
constexpr std::chrono::seconds longest_agent_silence{20};

// During a database outage, the controller opens listen-only sessions to learn which links are
// down. They start late and end soon, because another controller may be about to become the leader,
// and the agents must be free to find it.
constexpr std::chrono::seconds outage_before_listening{3};
constexpr std::chrono::seconds listening_time{2};

}  // namespace

Result<Dispatcher::Session> Dispatcher::attach(const std::string& name, bool reports_reach) {
  const std::lock_guard lock(mutex_);
  const Instant now = state_manager_.now();
  const bool may_listen =
      reports_reach && outage_since_ && now - *outage_since_ >= outage_before_listening;
  if (!term_ && !may_listen) return fail(ErrorKind::unavailable, "it does not lead");
  if (std::ranges::any_of(agents_, [&](const auto& it) { return it.second.name == name; })) {
    return fail(ErrorKind::conflict,
                "an agent named {} is attached already; give each its own --address or --name",
                name);
  }
  last_session_ = last_session_.next();
  AttachedAgent& agent = agents_[last_session_];
  agent = {.name = name, .since = now, .last_heard = now, .reports_reach = reports_reach};
  enqueue_all(agent);
  if (agent.is_ready()) assign_all(last_session_);
  return last_session_;
}

void Dispatcher::detach(Session session) {
  const std::lock_guard lock(mutex_);
  end_session(session);
}

void Dispatcher::end_session(Session session) {
  if (agents_.erase(session) == 0 || !term_) return;
  raise_token();
  assign_all();
}

// Queues every VPN, starting with those that are in the middle of a change. Other agents' VPNs are
// queued too, and are sent as handovers, because an agent that reconnects may still hold them.
void Dispatcher::enqueue_all(AttachedAgent& agent) {
  agent.queued.clear();
  for (const auto& [id, entry] : vpns_) agent.queued.insert(id);
  agent.queue.assign(agent.queued.begin(), agent.queued.end());
  std::stable_partition(agent.queue.begin(), agent.queue.end(),
                        [&](VpnId id) { return !vpns_.at(id).record->steps.empty(); });
  for (const auto& [id, remover] : removers_) agent.enqueue(id, false);
}

bool Dispatcher::has_dispatch_for(const AttachedAgent& agent) const {
  return agent.needs_topology || !agent.pending_handovers.empty() ||
         (term_ && agent.token_sent != token_) || (agent.is_ready() && !agent.queue.empty());
}

Result<Dispatch> Dispatcher::take_dispatch(Session session) {
  std::unique_lock lock(mutex_);
  const auto found = agents_.find(session);
  if (found == agents_.end()) return fail(ErrorKind::unavailable, "the controller's term is over");
  AttachedAgent& agent = found->second;
  const Instant now = state_manager_.now();
  if (!term_ && now - agent.since >= listening_time) {
    end_session(session);
    return fail(ErrorKind::unavailable, "the controller is without its database");
  }
  if (now - agent.last_heard >= longest_agent_silence) {
    end_session(session);
    return fail(ErrorKind::unavailable, "it has reported nothing for {} s",
                longest_agent_silence.count());
  }

  Dispatch dispatch{.term = term_.value_or(Term())};
  if (agent.needs_topology) {
    dispatch.topology = topology_;
    agent.needs_topology = false;
  }
  if (term_ && agent.token_sent != token_) {
    dispatch.token = token_;
    agent.token_sent = token_;
  }
  const auto is_owned = [&](VpnId id) {
    const auto entry = vpns_.find(id);
    return entry != vpns_.end() && entry->second.owner == session;
  };
  for (const VpnId id : agent.pending_handovers) {
    agent.maintained_orphans.erase(id);
    // A VPN may have left this agent and come back. An agent of release 0.1.0 applies a message's
    // intents before its handovers, so it would end up forgetting that VPN. Such an agent is
    // therefore sent no handover for a VPN that it owns again.
    if (agent.reports_reach || !is_owned(id)) dispatch.handed_over.push_back(id);
  }
  agent.pending_handovers.clear();

  std::vector<RecordPtr> records;
  std::size_t sites = 0;
  while (agent.is_ready() && !agent.queue.empty() && sites < most_sites_per_dispatch) {
    const VpnId id = agent.queue.front();
    agent.queue.pop_front();
    agent.queued.erase(id);
    const auto remover = removers_.find(id);
    const auto orphan = orphans_.all().find(id);
    if (is_owned(id)) {
      records.push_back(vpns_.at(id).record);
      sites += records.back()->vpn().sites.size();
    } else if (remover != removers_.end() && remover->second == session &&
               orphan != orphans_.all().end()) {
      dispatch.intents.push_back(teardown_intent(orphan->second));
    } else {
      dispatch.handed_over.push_back(id);
    }
  }
  // Building an intent copies its plan, so the lock is released first to let commits and reads
  // go on.
  lock.unlock();
  for (const RecordPtr& record : records) dispatch.intents.push_back(record->intent());
  return dispatch;
}

void Dispatcher::wait(Session session, const std::stop_token& stop,
                      std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, stop, time, [&] {
    const auto agent = agents_.find(session);
    return agent == agents_.end() || has_dispatch_for(agent->second);
  });
}

std::vector<AgentStatus> Dispatcher::agents() const {
  const std::lock_guard lock(mutex_);
  std::vector<AgentStatus> statuses;
  if (!term_) return statuses;
  std::map<Session, std::size_t> vpn_counts;
  for (const auto& [id, entry] : vpns_) ++vpn_counts[entry.owner];
  for (const auto& [session, agent] : agents_) {
    AgentStatus status{agent.name, agent.since, vpn_counts[session], agent.counters};
    for (const NodeId id : topology_->node_ids()) {
      const Node& node = topology_->node(id);
      if (node.role == NodeRole::pe && !agent.reaches(id)) {
        status.unreached_pes.push_back(node.name);
      }
    }
    statuses.push_back(std::move(status));
  }
  return statuses;
}

}  // namespace hydrant
