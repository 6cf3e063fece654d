// The part of the dispatcher that handles agents' updates, and decides from them which VPNs
// are confirmed.
#include <algorithm>

#include "controller/agents/dispatcher.hpp"

namespace hydrant {
namespace {

// A VPN is stored as unconfirmed only once it has been unconfirmed for this long, so that a
// handover or a restart of the controller causes no event.
constexpr std::chrono::seconds shortest_stored_unconfirmed{5};

// For this long after a term begins, an agent that attaches is given back the VPNs whose plain RFC
// 3209 LSPs it still refreshes.
constexpr std::chrono::seconds reattach_period{60};

}  // namespace

void Dispatcher::on_update(Session session, const TopologyPtr& topology, AgentUpdate& update) {
  const std::lock_guard lock(mutex_);
  const auto agent = agents_.find(session);
  if (agent != agents_.end()) agent->second.last_heard = state_manager_.now();
  if (agent == agents_.end() || topology != topology_) {
    update = {};
    return;
  }
  if (!term_) {
    // Without its database, the controller takes only the states of lanes from an update.
    update.reports.clear();
    return;
  }

  if (is_newer(update.newer_token, token_)) {
    token_ = update.newer_token;
    raise_token();
    changed_.notify_all();
  }
  for (const AuditResult& audit : update.audits) record_plain_lsps(session, audit);
  if (update.reach) set_reach(session, *update.reach);
  std::erase_if(update.reports,
                [&](const Report& report) { return !accept_report(session, report); });
  for (const AuditResult& audit : update.audits) record_orphans(audit);
}

void Dispatcher::set_counters(Session session, std::map<std::string, std::uint64_t> counters) {
  const std::lock_guard lock(mutex_);
  const auto agent = agents_.find(session);
  if (agent == agents_.end()) return;
  agent->second.counters = std::move(counters);
  agent->second.last_heard = state_manager_.now();
}

// An agent that signals plain RFC 3209 LSPs sends incomplete audit results, which list the VPNs
// that it still refreshes. When such agents attach to a new leader one after another, each gets its
// own VPNs back, so that their labels stay the same.
void Dispatcher::record_plain_lsps(Session session, const AuditResult& audit) {
  if (audit.is_complete) return;
  AttachedAgent& agent = agents_.at(session);
  const bool is_in_reattach_period = state_manager_.now() - term_began_ < reattach_period;
  for (const VpnId id : audit.other_vpns) {
    const auto found = vpns_.find(id);
    if (found == vpns_.end()) {
      agent.maintained_orphans.insert(id);
    } else if (!agent.is_ready() && is_in_reattach_period) {
      set_owner(found->second, session);
    }
  }
}

// An agent takes its share of the VPNs from the others when it first reaches a PE. An agent that
// signals plain RFC 3209 LSPs takes none, because it cannot adopt the others' LSPs.
void Dispatcher::set_reach(Session session, const Reach& reach) {
  AttachedAgent& agent = agents_.at(session);
  const bool is_newcomer = !agent.reaches_any() && !reach.may_reach_others;
  std::vector<bool> by_node(topology_->nodes().size());
  for (const NodeId pe : reach.pes) by_node[pe.value()] = true;
  if (agent.reach == by_node) return;
  agent.reach = std::move(by_node);
  agent.may_reach_others = reach.may_reach_others;
  assign_all(is_newcomer ? session : Session());
}

// Returns whether the report should be stored. Only a report from the VPN's current owner is
// stored, and it also updates whether the VPN is confirmed.
bool Dispatcher::accept_report(Session session, const Report& report) {
  const AttachedAgent& agent = agents_.at(session);
  const auto found = vpns_.find(report.id);
  if (found == vpns_.end()) {
    on_orphan_report(session, report);
    return false;
  }

  Entry& entry = found->second;
  const bool is_outdated = agent.reports_reach && is_newer(entry.ownership_token, report.token);
  if (entry.owner != session || is_outdated) return false;
  entry.is_confirmed_by_owner = !report.fault || report.fault->kind != FaultKind::unreachable;
  update_confirmation(entry);
  return true;
}

// Updates whether an agent can check the VPN, which is what "confirmed" means here. The VPN's owner
// must have reported on it without an `unreachable` fault, and must reach the PE of every site that
// is served. The second condition is waived for an agent of plain RFC 3209 routers, because they
// may be silent even when they can be reached. A VPN that is being deleted is unconfirmed while any
// PE has yet to confirm the teardown.
void Dispatcher::update_confirmation(Entry& entry) {
  const VpnRecord& record = *entry.record;
  const auto owner = agents_.find(entry.owner);
  bool is_confirmed = owner != agents_.end() && entry.is_confirmed_by_owner;
  if (is_confirmed && !owner->second.may_reach_others) {
    const auto is_reached = [&](const Site& site) { return owner->second.reaches(site.pe); };
    is_confirmed = std::ranges::all_of(record.current().layout.vpn.sites, is_reached);
  }
  if (record.state() == VpnState::deleting && !record.pending.empty()) is_confirmed = false;

  if (is_confirmed) {
    entry.unconfirmed_since.reset();
  } else if (!entry.unconfirmed_since) {
    entry.unconfirmed_since = state_manager_.now();
  }
  if (entry.unconfirmed_since || record.unconfirmed_since) {
    unconfirmed_.insert(record.id);
  } else {
    unconfirmed_.erase(record.id);
  }
}

// A standby relies on what the leader has stored. During a database outage no agent owns any VPN,
// so all VPNs are unconfirmed.
std::optional<Instant> Dispatcher::unconfirmed_since(const VpnRecord& record) const {
  const std::lock_guard lock(mutex_);
  const auto found = vpns_.find(record.id);
  if (found != vpns_.end()) return found->second.unconfirmed_since;
  return record.unconfirmed_since ? record.unconfirmed_since : outage_since_;
}

std::size_t Dispatcher::count_unconfirmed(const Inventory& inventory) const {
  const std::lock_guard lock(mutex_);
  if (outage_since_) return inventory.vpns().size();
  if (!term_) return inventory.count_unconfirmed();
  return std::ranges::count_if(
      unconfirmed_, [this](VpnId id) { return vpns_.at(id).unconfirmed_since.has_value(); });
}

std::vector<VpnId> Dispatcher::vpns_with_outdated_confirmation() const {
  const std::lock_guard lock(mutex_);
  const Instant now = state_manager_.now();
  std::vector<VpnId> outdated;
  for (const VpnId id : unconfirmed_) {
    const Entry& entry = vpns_.at(id);
    const std::optional<Instant>& since = entry.unconfirmed_since;
    if (since.has_value() == entry.record->unconfirmed_since.has_value()) continue;
    if (!since || now - *since >= shortest_stored_unconfirmed) outdated.push_back(id);
  }
  return outdated;
}

}  // namespace hydrant
