// The part of the dispatcher that follows the committed state, chooses each VPN's owner, and raises
// the fencing token.
#include "controller/agents/dispatcher.hpp"

#include <algorithm>

#include "controller/state/renumbering.hpp"

namespace hydrant {
namespace {

// Returns the PEs that the VPN's owner has to signal. The first site's PE comes first, because
// `best_agent` breaks ties by a hash of the first PE.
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
      if (record) {
        update_vpn(record, !vpns_.contains(id));
      } else {
        remove_vpn(id);
      }
    }
  }
  const auto has_dispatch = [this](const auto& entry) { return has_dispatch_for(entry.second); };
  const bool should_wake = agents_.empty() || std::ranges::any_of(agents_, has_dispatch);
  lock.unlock();
  if (should_wake) changed_.notify_all();
}

// Starts afresh when this controller gains or loses the lead or its database. All sessions end, and
// every VPN is unconfirmed until an agent reports on it.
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

// A new topology renumbers nodes and lanes, so each agent's reach is translated and every intent is
// sent again.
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
    const VpnId id = next->first;
    ++next;  // advance first, because `remove_vpn` invalidates the iterator
    if (!inventory.find(id)) remove_vpn(id);
  }
  for (const auto& [name, record] : inventory.vpns()) {
    update_vpn(record, !vpns_.contains(record->id));
  }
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
    // Routers are not expected to hold anything for a new VPN yet, so it counts as confirmed as
    // soon as it has an owner.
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
  if (!entry.is_removal_forced) {
    orphans_.on_torn_down(id, state_manager_.now());
    return;
  }

  // After a forced removal, the owner may still be signalling the VPN and the PEs may still hold
  // it. The owner is therefore fenced, and the VPN becomes an orphan.
  raise_token();
  for (const NodeId pe : entry.record->former_pes()) {
    orphans_.add(id, entry.record->topology->node(pe).name);
  }
}

void Dispatcher::assign(Entry& entry, Session newcomer) {
  set_owner(entry, best_agent(agents_, *topology_, pes_of(*entry.record), entry.owner, newcomer));
}

// Gives the VPN to `owner`, and raises the fencing token to lock the former owner out. If the
// former owner has detached, `end_session` has raised the token already.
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

// The token is derived from the clock, so a new leader's token is normally newer than all earlier
// ones, even those of another database. If a router has seen a newer token, it reports that token,
// and `on_update` moves past it.
void Dispatcher::raise_token() {
  const auto microseconds = static_cast<std::uint64_t>(unix_ms(state_manager_.now())) * 1000;
  const FencingToken by_clock(microseconds);
  token_ = is_newer(by_clock, token_) ? by_clock : token_.next();
  if (token_ == FencingToken()) token_ = token_.next();  // zero means "no token"
}

}  // namespace hydrant
