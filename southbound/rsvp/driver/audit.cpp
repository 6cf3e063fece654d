#include "southbound/rsvp/driver/audit.hpp"

#include <algorithm>

#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::rsvp_driver {
namespace {

using session::Time;

// The first round waits this long for the controller's intents.
constexpr std::chrono::seconds first_delay{2};
constexpr std::chrono::seconds shortest_pause{30};
// The pause between rounds is at least this many times as long as the last round took.
constexpr int pause_factor = 20;
constexpr std::chrono::seconds longest_wait_for_agent{30};
constexpr std::chrono::seconds longest_wait_for_answer{60};
constexpr std::size_t syncs_at_once = 8;

}  // namespace

void Audit::restart() {
  for (auto& [pe, state_sync] : syncs_) state_sync.is_outdated = true;
  queue_.clear();
  is_restarted_ = true;
  has_had_round_ = false;
}

void Audit::on_restart(const IpAddress& router) {
  syncs_.erase(router);
  queue_.push_front(router);
}

void Audit::on_silence_changed(const IpAddress& router) {
  const auto state_sync = syncs_.find(router);
  if (state_sync != syncs_.end()) state_sync->second.is_outdated = true;
  if (!neighbours_.is_silent(router)) queue_.push_front(router);
}

void Audit::on_answer(const IpAddress& pe, VpnId vpn, Digest digest, Time now) {
  const auto state_sync = syncs_.find(pe);
  if (state_sync == syncs_.end()) return;
  state_sync->second.inventory.vpns[vpn].insert(digest);
  state_sync->second.last_answer = now;
}

std::optional<PeInventory> Audit::on_end(const IpAddress& pe, std::uint64_t serial) {
  const auto found = syncs_.find(pe);
  if (found == syncs_.end() || found->second.serial != serial) return std::nullopt;
  StateSync state_sync = std::move(syncs_.extract(found).mapped());
  if (!state_sync.is_outdated) return std::move(state_sync.inventory);
  queue_.push_front(pe);
  return std::nullopt;
}

void Audit::advance(Time now, bool is_agent_busy) {
  if (is_restarted_) {
    is_restarted_ = false;
    next_round_ = now + first_delay;
  }
  if (next_round_ && now >= *next_round_) {
    if (!is_agent_busy || now - *next_round_ >= longest_wait_for_agent) start_round(now);
  }

  // A state sync is given up if its answers stop for too long. If the PE falls silent, that wait
  // begins anew when the PE is heard again.
  for (auto& [pe, state_sync] : syncs_) {
    if (neighbours_.is_silent(pe)) state_sync.last_answer = now;
  }
  std::erase_if(syncs_, [now](const auto& entry) {
    return now - entry.second.last_answer >= longest_wait_for_answer;
  });
  while (!queue_.empty() && syncs_awaited() < syncs_at_once) {
    ask(queue_.front(), now);
    queue_.pop_front();
  }

  // The round is over when no router is left to ask or to wait for.
  if (next_round_ || !queue_.empty() || syncs_awaited() > 0) return;
  const session::Duration pause = pause_factor * (now - round_began_);
  next_round_ = now + std::max<session::Duration>(shortest_pause, pause);
  has_had_round_ = true;
}

void Audit::start_round(Time now) {
  next_round_.reset();
  round_began_ = now;
  for (const Node& node : neighbours_.addresses().topology().nodes()) {
    queue_.push_back(node.router_id);
  }
}

// Asks a router for its dead links and, if it is a PE, starts a state sync. The audit runs only one
// state sync with a PE at a time, because it could not tell the answers to two apart.
void Audit::ask(const IpAddress& router, Time now) {
  const AddressMap& addresses = neighbours_.addresses();
  const std::optional<NodeId> node = addresses.node_with(router);
  if (!node || neighbours_.is_silent(router) || syncs_.contains(router)) return;
  neighbours_.request_dead_links(router);
  if (addresses.topology().node(*node).role != NodeRole::pe) return;
  const std::uint64_t serial = neighbours_.next_sync_serial();
  syncs_[router] = {serial, {router, now}, now};
  neighbours_.send(router, extensions::state_sync_request({.serial = serial}));
}

std::size_t Audit::syncs_awaited() const {
  return std::ranges::count_if(syncs_, [](const auto& entry) { return !entry.second.is_outdated; });
}

}  // namespace hydrant::rsvp_driver
