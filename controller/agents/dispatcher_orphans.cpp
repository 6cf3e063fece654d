// The part of the dispatcher that finds orphans and has them torn down.
#include <algorithm>

#include "controller/agents/dispatcher.hpp"

namespace hydrant {

void Dispatcher::record_orphans(const AuditResult& audit) {
  std::set<VpnId> unknown;
  for (const VpnId id : audit.other_vpns) {
    if (!vpns_.contains(id)) unknown.insert(id);
  }
  orphans_.on_audit(topology_->node(audit.pe).name, unknown, audit.is_complete,
                    state_manager_.now());
}

void Dispatcher::expect_forced_removal(VpnId id) {
  const std::lock_guard lock(mutex_);
  if (const auto found = vpns_.find(id); found != vpns_.end()) {
    found->second.is_removal_forced = true;
  }
}

Result<std::vector<Orphan>> Dispatcher::orphans() const {
  const std::lock_guard lock(mutex_);
  if (!term_) return fail(ErrorKind::unavailable, "only a controller that leads knows the orphans");
  std::vector<Orphan> all;
  for (const auto& [id, orphan] : orphans_.all()) all.push_back(orphan);
  return all;
}

bool Dispatcher::is_orphan(VpnId id) const {
  const std::lock_guard lock(mutex_);
  return orphans_.all().contains(id);
}

Result<> Dispatcher::remove_orphan(VpnId id) {
  const std::lock_guard lock(mutex_);
  if (!term_) return fail(ErrorKind::unavailable, "only a controller that leads knows the orphans");
  if (!orphans_.start_removal(id)) {
    return fail(ErrorKind::not_found, "there is no orphan with vpn_id {}", id.value());
  }
  assign_removals();
  changed_.notify_all();
  return {};
}

// Chooses an agent to tear down each orphan that is being removed. An agent that still refreshes
// the orphan's plain RFC 3209 LSPs is always chosen, because no other agent can tear them down.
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

// Finishes an orphan's removal once the chosen agent reports that every PE has torn it down.
void Dispatcher::on_orphan_report(Session session, const Report& report) {
  const bool is_complete = !report.fault && report.pending.empty();
  const auto remover = removers_.find(report.id);
  if (remover == removers_.end() || remover->second != session || !is_complete) return;
  removers_.erase(remover);
  orphans_.on_torn_down(report.id, state_manager_.now());
  agents_.at(session).pending_handovers.insert(report.id);
  changed_.notify_all();
}

std::vector<Event> Dispatcher::take_orphan_events() {
  const std::lock_guard lock(mutex_);
  return orphans_.take_events();
}

}  // namespace hydrant
