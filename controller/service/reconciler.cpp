#include "controller/service/reconciler.hpp"

#include <algorithm>

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/service/maintenance/topology_change.hpp"
#include "controller/service/restoration/agent_reports.hpp"
#include "controller/service/restoration/cut_off_sites.hpp"
#include "controller/service/restoration/link_failure.hpp"
#include "controller/service/restoration/retries.hpp"
#include "controller/service/restoration/silent_pe.hpp"

namespace hydrant {
namespace {

using namespace std::chrono_literals;

constexpr const char* actor = "controller";
// VPNs to a transaction, where nothing has to be planned as a rule.
constexpr std::size_t large_batch = 1024;
constexpr auto confirmations_interval = 1s;
constexpr auto pruning_interval = 1min;
constexpr auto receipts_kept_for = 24h;

}  // namespace

ChangeResult<> Reconciler::hear(const TopologyPtr& topology, std::span<const LaneState> lanes,
                                std::span<const Report> reports) {
  if (ChangeResult<> heard = links_.store_states(topology, lanes); !heard || reports.empty())
    return heard;

  std::vector<VpnId> ids;
  std::unordered_map<VpnId, std::vector<const Report*>> by_vpn;
  for (const Report& report : reports) {
    std::vector<const Report*>& own = by_vpn[report.id];
    if (own.empty()) ids.push_back(report.id);
    own.push_back(&report);
  }
  const auto step = [&](Transaction& transaction, const VpnRecord& first) {
    for (const Report* report : by_vpn.at(first.id)) {
      const RecordPtr record = transaction.find(first.id);
      if (record && record->topology == topology) on_report(transaction, *record, *report);
    }
  };
  return batches_.run(ids, {"network", step, large_batch});
}

bool Reconciler::is_urgent(const CommittedState& committed) const {
  return committed.leadership.term &&
         (committed.leadership.term != term_ || committed.inventory.network() != network_);
}

// A link that fails during a long job must not wait for the rest of it.
std::function<bool()> Reconciler::urgency_test() const {
  return [this] {
    return state_manager_.read(
        [this](const CommittedState& committed) { return is_urgent(committed); });
  };
}

ChangeResult<> Reconciler::tick() {
  if (!state_manager_.term()) return {};
  return links_.end_expired_hold_downs()
      .and_then([&] { return run_round(); })
      .and_then([&] { return store_confirmations(); })
      .and_then([&] { return announce_orphans(); })
      .and_then([&] { return prune(); });
}

ChangeResult<> Reconciler::run_round() {
  const Instant start = state_manager_.now();
  bool has_network_changed = false;
  const bool is_round_due = state_manager_.read([&](const CommittedState& committed) {
    has_network_changed = is_urgent(committed);
    const bool has_news = committed.inventory.revision() != revision_ || start >= next_retry_;
    if (!has_network_changed && !(has_news && start >= next_round_)) return false;
    network_ = committed.inventory.network();
    term_ = committed.leadership.term;
    revision_ = committed.inventory.revision();
    return true;
  });
  if (!is_round_due) return {};

  const auto has_leftovers = [&](const VpnRecord& record) {
    return has_leftovers_to_release(*network_, record);
  };
  if (ChangeResult<> released = for_each(has_leftovers, release_leftovers); !released)
    return released;
  const auto is_hit = [&](const VpnRecord& record) { return uses_failed_link(*network_, record); };
  if (ChangeResult<> restored = for_each(is_hit, restore_after_link_failure); !restored)
    return restored;
  const auto is_in_vain = [&](const VpnRecord& record) {
    return waits_for_isolated_pe(*network_, record);
  };
  if (ChangeResult<> stopped = for_each(is_in_vain, stop_waiting_for_isolated_pe); !stopped)
    return stopped;
  const Instant restored = state_manager_.now();
  ChangeResult<> result = run_deferrable_work().and_then([&] { return finish_topology_change(); });
  // Trying again and again what cannot be mended takes at most a tenth of the time.
  next_round_ = state_manager_.now() +
                std::min<Instant::duration>(9 * (state_manager_.now() - restored), 10s);
  return result;
}

ChangeResult<> Reconciler::for_each(const Filter& is_wanted, BatchRunner::Operation step) {
  std::vector<VpnId> ids;
  state_manager_.read([&](const CommittedState& committed) {
    // After a change of the network, the next round starts at once and looks again.
    if (committed.inventory.network()->backbone().topology != network_->backbone().topology) return;
    for (const auto& [name, record] : committed.inventory.needing_attention()) {
      if (is_wanted(*record)) ids.push_back(record->id);
    }
  });
  return batches_.run(
      ids, {.actor = actor, .operation = std::move(step), .should_stop = urgency_test()});
}

// What can wait: retries, degraded VPNs, and those on links that are too slow or drained.
ChangeResult<> Reconciler::run_deferrable_work() {
  const Instant now = state_manager_.now();
  next_retry_ = Instant::max();
  const auto is_ready = [&](const VpnRecord& record) {
    if (record.retry_state.backoff_until <= now) return true;
    next_retry_ = std::min(next_retry_, record.retry_state.backoff_until);
    return false;
  };
  const auto needs_work = [&](const VpnRecord& record) {
    const bool is_impaired =
        record.retry_state.retry_at || !record.last().cut_off.empty() || record.excess_delay_ms();
    return is_impaired && is_ready(record);
  };
  const auto step = [](Transaction& transaction, const VpnRecord& record) {
    if (record.retry_state.retry_at) return retry(transaction, record);
    if (!try_reconnect_sites(transaction, record))
      move_within_delay(transaction, *transaction.find(record.id));
  };
  return for_each(needs_work, step).and_then([&] { return evacuate_ready_vpns(is_ready); });
}

// All of them go in one draft, which a lane that has shrunk needs. If that throws, each goes alone.
ChangeResult<> Reconciler::evacuate_ready_vpns(const Filter& is_ready) {
  const bool has_lanes_to_leave = network_->closed().size() > network_->conditions().down.size() ||
                                  !network_->withheld().empty();
  if (!has_lanes_to_leave) return {};

  std::vector<VpnId> ids;
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    ids.clear();
    for (const auto& [name, record] : inventory.needing_attention()) {
      if (!may_have_to_leave(transaction.network(), *record) || !is_ready(*record)) continue;
      transaction.include(record);
      ids.push_back(record->id);
    }
    return {};
  };
  const auto decide = [](Transaction& transaction) -> ChangeResult<> {
    evacuate(transaction);
    return {};
  };
  try {
    return state_manager_.commit({actor, prepare, decide});
  } catch (const std::exception&) {
    return batches_.run(
        ids, {actor, [](Transaction& transaction, const VpnRecord&) { evacuate(transaction); }, 1});
  }
}

ChangeResult<> Reconciler::finish_topology_change() {
  const bool is_ready = state_manager_.read([](const CommittedState& committed) {
    return can_switch_to_target(*committed.inventory.network(), committed.inventory.ledger());
  });
  if (!is_ready) return {};
  const auto prepare = [](const Inventory& inventory, Transaction& transaction) {
    for (const auto& [name, record] : inventory.vpns()) transaction.include(record);
    return switch_to_target(transaction);
  };
  return state_manager_.commit({actor, prepare});
}

// This is for the events, the standbys and the next leader. The leader answers from memory.
ChangeResult<> Reconciler::store_confirmations() {
  const Instant now = state_manager_.now();
  if (now >= last_confirmations_ && now < last_confirmations_ + confirmations_interval) return {};
  last_confirmations_ = now;
  const auto step = [this](Transaction& transaction, const VpnRecord& record) {
    VpnRecord next = record;
    next.unconfirmed_since = dispatcher_.unconfirmed_since(record);
    if (next.unconfirmed_since.has_value() == record.unconfirmed_since.has_value()) return;
    if (next.unconfirmed_since) {
      transaction.add_event(record, "vpn.unconfirmed",
                            "is unconfirmed: no agent can vouch for what routers hold of it");
    } else {
      transaction.add_event(record, "vpn.confirmed", "is confirmed again");
    }
    transaction.put(std::move(next));
  };
  return batches_.run(dispatcher_.with_outdated_confirmation(),
                      {actor, step, large_batch, urgency_test()});
}

ChangeResult<> Reconciler::announce_orphans() {
  const std::vector<Event> events = dispatcher_.take_orphan_events();
  if (events.empty()) return {};
  const auto prepare = [&](const Inventory&, Transaction& transaction) -> ChangeResult<> {
    for (const Event& event : events) transaction.add_event(event);
    return {};
  };
  return state_manager_.commit({"network", prepare});
}

ChangeResult<> Reconciler::prune() {
  const Instant now = state_manager_.now();
  const auto [count, last] = state_manager_.read([](const CommittedState& committed) {
    return std::pair(committed.events.size(), committed.last_event().value());
  });
  const std::size_t kept = settings_.kept_events;
  if (now < next_pruning_ && count <= kept + kept / 10) return {};
  next_pruning_ = now + pruning_interval;

  const Horizon horizon{EventId(last > kept ? last - kept + 1 : 0), now - receipts_kept_for};
  const auto prepare = [&](const Inventory&, Transaction& transaction) -> ChangeResult<> {
    transaction.prune_before(horizon);
    return {};
  };
  return state_manager_.commit({actor, prepare});
}

}  // namespace hydrant
