// The dispatcher's sessions, and who owns what. What agents say is in dispatcher_findings.cpp.
#include "controller/agents/dispatcher.hpp"

#include <algorithm>

#include "controller/state/renumbering.hpp"

namespace hydrant {
namespace {

// Sites to a message, so that none grows past what gRPC takes or holds up the rest for long.
constexpr std::size_t most_sites_per_dispatch = 2'000;

// An agent's signalling thread sends its counters every 5 s.
constexpr std::chrono::seconds longest_agent_silence{20};

// Another controller may be about to lead, and agents must be free to find it.
constexpr std::chrono::seconds outage_before_listening{3};
constexpr std::chrono::seconds listening_time{2};

// The PEs that its agent has to speak to. That of its first site comes first.
std::vector<NodeId> pes_of(const VpnRecord& record) {
  std::vector<NodeId> pes = record.pending;
  for (const Site& site : record.vpn().sites) pes.push_back(site.pe);
  std::ranges::sort(pes);
  pes.erase(std::unique(pes.begin(), pes.end()), pes.end());
  if (record.vpn().sites.empty()) return pes;
  std::iter_swap(pes.begin(), std::ranges::find(pes, record.vpn().sites.front().pe));
  return pes;
}

}  // namespace

Dispatcher::Dispatcher(StateManager& state_manager) : state_manager_(state_manager) {
  state_manager.listen([this](const CommittedState& committed, const ChangeSet& changes) {
    on_commit(committed, changes);
  });
}

void Dispatcher::on_commit(const CommittedState& committed, const ChangeSet& changes) {
  std::unique_lock lock(mutex_);
  const TopologyPtr& topology = committed.inventory.network()->backbone().topology;
  if (term_ != committed.leadership.term ||
      outage_since_.has_value() != committed.outage.has_value()) {
    begin_term(committed);
  } else if (!term_) {
    topology_ = topology;
  } else if (topology_ != topology) {
    on_topology_change(committed.inventory);
  } else {
    for (const auto& [id, record] : changes.vpns) {
      record ? update_vpn(record, !vpns_.contains(id)) : remove_vpn(id);
    }
  }
  const auto has_dispatch = [this](const auto& entry) { return has_dispatch_for(entry.second); };
  const bool should_wake = agents_.empty() || std::ranges::any_of(agents_, has_dispatch);
  lock.unlock();
  if (should_wake) changed_.notify_all();
}

void Dispatcher::begin_term(const CommittedState& committed) {
  const Instant since = outage_since_.value_or(state_manager_.now());
  term_ = committed.leadership.term;
  term_began_ = state_manager_.now();
  outage_since_ = committed.outage ? std::optional(since) : std::nullopt;
  topology_ = committed.inventory.network()->backbone().topology;
  agents_.clear();
  vpns_.clear();
  unconfirmed_.clear();
  removers_.clear();
  orphans_ = {};
  if (!term_) return;
  raise_token();
  for (const auto& [name, record] : committed.inventory.vpns()) {
    Entry& entry = vpns_[record->id];
    entry = {.record = record, .unconfirmed_since = record->unconfirmed_since.value_or(since)};
    update_confirmation(entry);
  }
}

// Every VPN stays with its owner, and is sent again in the new topology's numbers.
void Dispatcher::on_topology_change(const Inventory& inventory) {
  const TopologyPtr before = std::exchange(topology_, inventory.network()->backbone().topology);
  const Renumbering renumbering(*topology_, *before);
  for (auto& [session, agent] : agents_) {
    agent.needs_topology = true;
    if (!agent.reach) continue;
    std::vector<bool> reach;
    for (const NodeId node : topology_->node_ids()) {
      const std::optional<NodeId> old = renumbering.node(node);
      reach.push_back(old && agent.reaches(*old));
    }
    agent.reach = std::move(reach);
  }

  for (auto next = vpns_.begin(); next != vpns_.end();) {
    const VpnId id = next++->first;
    if (!inventory.find(id)) remove_vpn(id);
  }
  for (const auto& [name, record] : inventory.vpns())
    update_vpn(record, !vpns_.contains(record->id));
  for (auto& [session, agent] : agents_) enqueue_all(agent);
  orphans_.forget_departed_pes(*topology_);
  assign_removals();
}

void Dispatcher::update_vpn(const RecordPtr& record, bool is_new) {
  Entry& entry = vpns_[record->id];
  const RecordPtr before = std::exchange(entry.record, record);
  if (is_new || before->current().generation != record->current().generation) {
    assign(entry);
    const auto owner = agents_.find(entry.owner);
    if (owner != agents_.end()) owner->second.enqueue(record->id, false);
    // Routers hold nothing of a new VPN, and its state says so.
    if (is_new) entry.is_confirmed_by_owner = owner != agents_.end();
  }
  if (is_new) {
    orphans_.forget(record->id);
    removers_.erase(record->id);
  }
  update_confirmation(entry);
}

void Dispatcher::remove_vpn(VpnId id) {
  const auto found = vpns_.find(id);
  if (found == vpns_.end()) return;
  const Entry entry = std::move(vpns_.extract(found).mapped());
  unconfirmed_.erase(id);
  if (const auto owner = agents_.find(entry.owner); owner != agents_.end()) {
    owner->second.pending_handovers.insert(id);
  }
  if (!entry.is_removal_forced) return orphans_.on_torn_down(id, state_manager_.now());

  raise_token();
  for (const NodeId pe : entry.record->former_pes()) {
    orphans_.add(id, entry.record->topology->node(pe).name);
  }
}

// An agent that reconnects may still hold VPNs that are now another's, so it hears of all.
void Dispatcher::enqueue_all(AttachedAgent& agent) {
  agent.queued.clear();
  for (const auto& [id, entry] : vpns_) agent.queued.insert(id);
  agent.queue.assign(agent.queued.begin(), agent.queued.end());
  std::stable_partition(agent.queue.begin(), agent.queue.end(),
                        [&](VpnId id) { return !vpns_.at(id).record->steps.empty(); });
  for (const auto& [id, remover] : removers_) agent.enqueue(id, false);
}

void Dispatcher::assign(Entry& entry, Session newcomer) {
  set_owner(entry, best_agent(agents_, *topology_, pes_of(*entry.record), entry.owner, newcomer));
}

void Dispatcher::set_owner(Entry& entry, Session owner) {
  const VpnRecord& record = *entry.record;
  if (owner == entry.owner) return;
  if (const auto former = agents_.find(entry.owner); former != agents_.end()) {
    former->second.pending_handovers.insert(record.id);
    raise_token();
  }
  entry.owner = owner;
  entry.ownership_token = token_;
  entry.is_confirmed_by_owner = false;
  if (owner != Session()) agents_.at(owner).enqueue(record.id, !record.steps.empty());
}

void Dispatcher::assign_all(Session newcomer) {
  for (auto& [id, entry] : vpns_) {
    assign(entry, newcomer);
    update_confirmation(entry);
  }
  assign_removals();
  changed_.notify_all();
}

// Only the agent that keeps up plain LSPs can tear them down.
void Dispatcher::assign_removals() {
  std::erase_if(removers_, [this](const auto& it) { return !orphans_.all().contains(it.first); });
  for (const auto& [id, orphan] : orphans_.all()) {
    if (!orphan.is_being_removed) continue;
    Session& remover = removers_[id];
    const auto maintainer = std::ranges::find_if(agents_, [wanted = id](const auto& it) {
      return it.second.maintained_orphans.contains(wanted);
    });
    const Session best =
        maintainer != agents_.end()
            ? maintainer->first
            : best_agent(agents_, *topology_, teardown_intent(orphan).former_pes, remover);
    if (best == remover) continue;
    if (const auto former = agents_.find(remover); former != agents_.end()) {
      former->second.pending_handovers.insert(id);
      raise_token();
    }
    remover = best;
    if (best != Session()) agents_.at(best).enqueue(id, false);
  }
}

Intent Dispatcher::teardown_intent(const Orphan& orphan) const {
  Intent intent{.id = orphan.id, .generation = Generation(1), .wanted = false};
  intent.vpn.name = fmt::format("orphan {}", orphan.id.value());
  for (const std::string& pe : orphan.pes) intent.former_pes.push_back(*topology_->find_node(pe));
  return intent;
}

// With the clock in it, the token of a new leader is as a rule newer than any before it, also on
// another database. If it is not, routers say so, and it is raised past theirs.
void Dispatcher::raise_token() {
  const auto microseconds = static_cast<std::uint64_t>(unix_ms(state_manager_.now())) * 1000;
  const FencingToken by_clock(microseconds);
  token_ = is_newer(by_clock, token_) ? by_clock : token_.next();
  if (token_ == FencingToken()) token_ = token_.next();
}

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

bool Dispatcher::has_dispatch_for(const AttachedAgent& agent) const {
  return agent.needs_topology || !agent.pending_handovers.empty() ||
         (term_ && agent.token_sent != token_) || (agent.is_ready() && !agent.queue.empty());
}

Result<Dispatch> Dispatcher::take(Session session) {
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
  if (std::exchange(agent.needs_topology, false)) dispatch.topology = topology_;
  if (term_ && std::exchange(agent.token_sent, token_) != token_) dispatch.token = token_;
  const auto is_owned = [&](VpnId id) {
    const auto entry = vpns_.find(id);
    return entry != vpns_.end() && entry->second.owner == session;
  };
  for (const VpnId id : std::exchange(agent.pending_handovers, {})) {
    agent.maintained_orphans.erase(id);
    // Release 0.1.0 takes a message's intents first, and would then forget the VPN.
    if (agent.reports_reach || !is_owned(id)) dispatch.handed_over.push_back(id);
  }

  std::vector<RecordPtr> records;
  for (std::size_t sites = 0;
       agent.is_ready() && !agent.queue.empty() && sites < most_sites_per_dispatch;) {
    const VpnId id = agent.queue.front();
    agent.queue.pop_front();
    agent.queued.erase(id);
    const auto remover = removers_.find(id);
    const auto orphan = orphans_.all().find(id);
    if (is_owned(id)) {
      sites += records.emplace_back(vpns_.at(id).record)->vpn().sites.size();
    } else if (remover != removers_.end() && remover->second == session &&
               orphan != orphans_.all().end()) {
      dispatch.intents.push_back(teardown_intent(orphan->second));
    } else {
      dispatch.handed_over.push_back(id);
    }
  }
  lock.unlock();  // or every commit and read would wait while a large plan is copied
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
      if (node.role == NodeRole::pe && !agent.reaches(id))
        status.unreached_pes.push_back(node.name);
    }
    statuses.push_back(std::move(status));
  }
  return statuses;
}

}  // namespace hydrant
