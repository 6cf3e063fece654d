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
// The batch size for operations that rarely have to plan, and are therefore quick.
constexpr std::size_t large_batch = 1024;
constexpr auto confirmations_interval = 1s;
constexpr auto pruning_interval = 1min;
constexpr auto receipts_kept_for = 24h;
// Deferrable work may fail again and again, as when a degraded VPN has no room. The pause after a
// round is therefore nine times as long as that work took, up to a limit, which keeps the work to
// about a tenth of the time.
constexpr int pause_per_time_worked = 9;
constexpr auto longest_pause_between_rounds = 10s;

}  // namespace

ChangeResult<> Reconciler::store_update(const TopologyPtr& topology,
                                        std::span<const LaneState> lanes,
                                        std::span<const Report> reports) {
  ChangeResult<> stored = links_.store_states(topology, lanes);
  if (!stored || reports.empty()) return stored;

  std::vector<VpnId> ids;
  std::unordered_map<VpnId, std::vector<const Report*>> by_vpn;
  for (const Report& report : reports) {
    std::vector<const Report*>& its_reports = by_vpn[report.id];
    if (its_reports.empty()) ids.push_back(report.id);
    its_reports.push_back(&report);
  }
  const auto operation = [&](Transaction& transaction, const VpnRecord& first) {
    for (const Report* report : by_vpn.at(first.id)) {
      const RecordPtr record = transaction.find(first.id);
      if (record && record->topology == topology) on_report(transaction, *record, *report);
    }
  };
  return batches_.run(ids, {"network", operation, large_batch});
}

bool Reconciler::is_urgent(const CommittedState& committed) const {
  return committed.leadership.term &&
         (committed.leadership.term != term_ || committed.inventory.network() != network_);
}

// Returns a test that stops a long job when a new round is urgent, so that a link failure need not
// wait for the job to finish.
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
  const bool is_round_due = state_manager_.read([&](const CommittedState& committed) {
    const bool may_have_work = committed.inventory.revision() != revision_ || start >= next_retry_;
    const bool is_due = is_urgent(committed) || (may_have_work && start >= next_round_);
    if (!is_due) return false;
    network_ = committed.inventory.network();
    term_ = committed.leadership.term;
    revision_ = committed.inventory.revision();
    return true;
  });
  if (!is_round_due) return {};

  const auto has_leftovers = [&](const VpnRecord& record) {
    return has_leftovers_to_release(*network_, record);
  };
  ChangeResult<> result = for_each(has_leftovers, release_leftovers);
  if (!result) return result;

  const auto is_on_failed_link = [&](const VpnRecord& record) {
    return uses_failed_link(*network_, record);
  };
  result = for_each(is_on_failed_link, restore_after_link_failure);
  if (!result) return result;

  const auto awaits_isolated_pe = [&](const VpnRecord& record) {
    return waits_for_isolated_pe(*network_, record);
  };
  result = for_each(awaits_isolated_pe, stop_waiting_for_isolated_pe);
  if (!result) return result;

  const Instant urgent_work_done = state_manager_.now();
  result = run_deferrable_work().and_then([&] { return finish_topology_change(); });
  const Instant::duration time_worked = state_manager_.now() - urgent_work_done;
  next_round_ =
      state_manager_.now() + std::min<Instant::duration>(pause_per_time_worked * time_worked,
                                                         longest_pause_between_rounds);
  return result;
}

ChangeResult<> Reconciler::for_each(const Filter& is_wanted, BatchRunner::Operation operation) {
  std::vector<VpnId> ids;
  state_manager_.read([&](const CommittedState& committed) {
    // If the topology has been replaced, do nothing: the next round will start at once.
    if (committed.inventory.network()->backbone().topology != network_->backbone().topology) return;
    for (const auto& [name, record] : committed.inventory.needing_attention()) {
      if (is_wanted(*record)) ids.push_back(record->id);
    }
  });
  return batches_.run(
      ids, {.actor = actor, .operation = std::move(operation), .should_stop = urgency_test()});
}

// Retries, reconnects and moves VPNs (steps 4 and 5 in reconciler.hpp). It skips the VPNs that are
// backing off, and notes when the first of them will be ready.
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
  const auto operation = [](Transaction& transaction, const VpnRecord& record) {
    if (record.retry_state.retry_at) {
      retry(transaction, record);
    } else if (!try_reconnect_sites(transaction, record)) {
      move_within_delay(transaction, *transaction.find(record.id));
    }
  };
  return for_each(needs_work, operation).and_then([&] { return evacuate_ready_vpns(is_ready); });
}

// Evacuates all the VPNs in one transaction, because `evacuate` must see every VPN on a lane that
// has shrunk. If that throws, each VPN gets a transaction of its own.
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
    const auto evacuate_one = [](Transaction& transaction, const VpnRecord&) {
      evacuate(transaction);
    };
    return batches_.run(ids, {.actor = actor, .operation = evacuate_one, .batch_size = 1});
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

// Stores which VPNs are unconfirmed, for the event log, the standbys and the next leader. The
// leader's own API does not depend on this, because it asks the dispatcher.
ChangeResult<> Reconciler::store_confirmations() {
  const Instant now = state_manager_.now();
  if (now >= last_confirmations_ && now < last_confirmations_ + confirmations_interval) return {};
  last_confirmations_ = now;
  const auto operation = [this](Transaction& transaction, const VpnRecord& record) {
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
  return batches_.run(dispatcher_.vpns_with_outdated_confirmation(),
                      {actor, operation, large_batch, urgency_test()});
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

// Discards old events and receipts once a minute, or sooner if the number of events is more than
// 10% over the limit.
ChangeResult<> Reconciler::prune() {
  const Instant now = state_manager_.now();
  const auto [count, last] = state_manager_.read([](const CommittedState& committed) {
    return std::pair(committed.events.size(), committed.last_event().value());
  });
  const std::size_t kept = settings_.kept_events;
  if (now < next_pruning_ && count <= kept + kept / 10) return {};
  next_pruning_ = now + pruning_interval;

  const RetentionCutoff retention_cutoff{EventId(last > kept ? last - kept + 1 : 0),
                                         now - receipts_kept_for};
  const auto prepare = [&](const Inventory&, Transaction& transaction) -> ChangeResult<> {
    transaction.prune_before(retention_cutoff);
    return {};
  };
  return state_manager_.commit({actor, prepare});
}

}  // namespace hydrant
