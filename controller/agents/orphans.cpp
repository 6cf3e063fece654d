#include "controller/agents/orphans.hpp"

#include <fmt/ranges.h>

namespace hydrant {
namespace {

// An audit is assumed to finish within this time, so a teardown is forgotten once it is this old.
constexpr std::chrono::minutes longest_audit{5};

}  // namespace

void Orphans::on_audit(const std::string& pe, const std::set<VpnId>& unknown, bool is_complete,
                       Instant now) {
  while (!teardown_times_.empty() && now - teardown_times_.front().first > longest_audit) {
    torn_down_.erase(teardown_times_.front().second);
    teardown_times_.pop_front();
  }
  for (const VpnId id : unknown) {
    if (!torn_down_.contains(id)) add(id, pe);
  }
  if (!is_complete) return;
  for (auto& [id, orphan] : orphans_) {
    if (!unknown.contains(id) && !orphan.is_being_removed) orphan.pes.erase(pe);
  }
  std::erase_if(orphans_, [](const auto& entry) { return entry.second.pes.empty(); });
}

void Orphans::on_torn_down(VpnId id, Instant now) {
  if (orphans_.erase(id) > 0) newly_removed_.push_back(id);
  if (torn_down_.insert(id).second) teardown_times_.emplace_back(now, id);
}

void Orphans::add(VpnId id, const std::string& pe) {
  const auto [entry, is_new] = orphans_.try_emplace(id, Orphan{id});
  entry->second.pes.insert(pe);
  if (is_new) newly_found_.insert(id);
}

void Orphans::forget_departed_pes(const Topology& topology) {
  for (auto& [id, orphan] : orphans_) {
    std::erase_if(orphan.pes, [&](const std::string& pe) { return !topology.find_node(pe); });
  }
  std::erase_if(orphans_, [](const auto& entry) { return entry.second.pes.empty(); });
}

bool Orphans::start_removal(VpnId id) {
  const auto found = orphans_.find(id);
  if (found == orphans_.end()) return false;
  found->second.is_being_removed = true;
  return true;
}

std::vector<Event> Orphans::take_events() {
  std::vector<Event> events;
  for (const VpnId id : newly_found_) {
    const auto found = orphans_.find(id);
    if (found == orphans_.end()) continue;
    events.push_back({.kind = "vpn.orphan",
                      .message = fmt::format(
                          "an orphan with vpn_id {} is at {}; the ledger does not count its room",
                          id.value(), fmt::join(found->second.pes, ", "))});
  }
  for (const VpnId id : newly_removed_) {
    events.push_back({.kind = "vpn.orphan_removed",
                      .message = fmt::format("the orphan with vpn_id {} is gone", id.value())});
  }
  newly_found_.clear();
  newly_removed_.clear();
  return events;
}

}  // namespace hydrant
