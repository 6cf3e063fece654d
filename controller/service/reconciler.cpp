#include "controller/service/reconciler.hpp"

#include <algorithm>

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/service/maintenance/topology_change.hpp"
#include "controller/service/restoration/faults.hpp"
#include "controller/service/restoration/recovery.hpp"
#include "controller/service/restoration/restoration.hpp"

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

Answer<> Reconciler::hear(const TopologyPtr& topology, std::span<const LaneState> lanes,
                          std::span<const Report> reports) {
  if (Answer<> heard = links_.hear(topology, lanes); !heard || reports.empty()) return heard;

  std::vector<VpnId> ids;
  std::unordered_map<VpnId, std::vector<const Report*>> by_vpn;
  for (const Report& report : reports) {
    std::vector<const Report*>& own = by_vpn[report.id];
    if (own.empty()) ids.push_back(report.id);
    own.push_back(&report);
  }
  const auto step = [&](Draft& draft, const VpnRecord& first) {
    for (const Report* report : by_vpn.at(first.id)) {
      const RecordPtr record = draft.find(first.id);
      if (record && record->topology == topology) take_report(draft, *record, *report);
    }
  };
  return batches_.run(ids, {"network", step, large_batch});
}

bool Reconciler::is_urgent(const Durable& durable) const {
  return durable.leadership.term &&
         (durable.leadership.term != term_ || durable.inventory.network() != network_);
}

// A link that fails during a long job must not wait for the rest of it.
std::function<bool()> Reconciler::urgency_test() const {
  return [this] {
    return journal_.read([this](const Durable& durable) { return is_urgent(durable); });
  };
}

Answer<> Reconciler::tick() {
  if (!journal_.term()) return {};
  return links_.release_due()
      .and_then([&] { return run_round(); })
      .and_then([&] { return store_confirmations(); })
      .and_then([&] { return announce_orphans(); })
      .and_then([&] { return prune(); });
}

Answer<> Reconciler::run_round() {
  const Instant start = journal_.now();
  bool has_network_changed = false;
  const bool is_round_due = journal_.read([&](const Durable& durable) {
    has_network_changed = is_urgent(durable);
    const bool has_news = durable.inventory.revision() != revision_ || start >= next_retry_;
    if (!has_network_changed && !(has_news && start >= next_round_)) return false;
    network_ = durable.inventory.network();
    term_ = durable.leadership.term;
    revision_ = durable.inventory.revision();
    return true;
  });
  if (!is_round_due) return {};

  const auto has_leftovers = [&](const VpnRecord& record) {
    return has_leftovers_to_release(*network_, record);
  };
  if (Answer<> released = for_each(has_leftovers, release_leftovers); !released) return released;
  const auto is_hit = [&](const VpnRecord& record) { return is_broken(*network_, record); };
  if (Answer<> restored = for_each(is_hit, restore); !restored) return restored;
  const auto is_in_vain = [&](const VpnRecord& record) { return waits_in_vain(*network_, record); };
  if (Answer<> stopped = for_each(is_in_vain, stop_waiting); !stopped) return stopped;
  const Instant restored = journal_.now();
  Answer<> mended = mend().and_then([&] { return finish_topology_change(); });
  // Trying again and again what cannot be mended takes at most a tenth of the time.
  next_round_ = journal_.now() + std::min<Instant::duration>(9 * (journal_.now() - restored), 10s);
  return mended;
}

Answer<> Reconciler::for_each(const Filter& is_wanted, Batches::Step step) {
  std::vector<VpnId> ids;
  journal_.read([&](const Durable& durable) {
    // After a change of the network, the next round starts at once and looks again.
    if (durable.inventory.network()->backbone().topology != network_->backbone().topology) return;
    for (const auto& [name, record] : durable.inventory.troubled()) {
      if (is_wanted(*record)) ids.push_back(record->id);
    }
  });
  return batches_.run(ids,
                      {.actor = actor, .step = std::move(step), .is_called_off = urgency_test()});
}

// What can wait: retries, degraded VPNs, and those on links that are too slow or drained.
Answer<> Reconciler::mend() {
  const Instant now = journal_.now();
  next_retry_ = Instant::max();
  const auto is_ready = [&](const VpnRecord& record) {
    if (record.setbacks.quiet_until <= now) return true;
    next_retry_ = std::min(next_retry_, record.setbacks.quiet_until);
    return false;
  };
  const auto needs_mending = [&](const VpnRecord& record) {
    const bool is_unwell =
        record.setbacks.retry_at || !record.last().cut_off.empty() || record.excess_delay_ms();
    return is_unwell && is_ready(record);
  };
  const auto step = [](Draft& draft, const VpnRecord& record) {
    if (record.setbacks.retry_at) return retry(draft, record);
    if (!heal(draft, record)) move_within_delay(draft, *draft.find(record.id));
  };
  return for_each(needs_mending, step).and_then([&] { return evacuate_those(is_ready); });
}

// All of them go in one draft, which a lane that has shrunk needs. If that throws, each goes alone.
Answer<> Reconciler::evacuate_those(const Filter& is_ready) {
  const bool has_lanes_to_leave = network_->closed().size() > network_->conditions().down.size() ||
                                  !network_->withheld().empty();
  if (!has_lanes_to_leave) return {};

  std::vector<VpnId> ids;
  const auto prepare = [&](const Inventory& inventory, Draft& draft) -> Answer<> {
    ids.clear();
    for (const auto& [name, record] : inventory.troubled()) {
      if (!may_have_to_leave(draft.network(), *record) || !is_ready(*record)) continue;
      draft.include(record);
      ids.push_back(record->id);
    }
    return {};
  };
  const auto decide = [](Draft& draft) -> Answer<> {
    evacuate(draft);
    return {};
  };
  try {
    return journal_.commit({actor, prepare, decide});
  } catch (const std::exception&) {
    return batches_.run(ids, {actor, [](Draft& draft, const VpnRecord&) { evacuate(draft); }, 1});
  }
}

Answer<> Reconciler::finish_topology_change() {
  const bool is_ready = journal_.read([](const Durable& durable) {
    return can_reach_target(*durable.inventory.network(), durable.inventory.ledger());
  });
  if (!is_ready) return {};
  const auto prepare = [](const Inventory& inventory, Draft& draft) {
    for (const auto& [name, record] : inventory.vpns()) draft.include(record);
    return reach_target(draft);
  };
  return journal_.commit({actor, prepare});
}

// This is for the events, the standbys and the next leader. The leader answers from memory.
Answer<> Reconciler::store_confirmations() {
  const Instant now = journal_.now();
  if (now >= last_confirmations_ && now < last_confirmations_ + confirmations_interval) return {};
  last_confirmations_ = now;
  const auto step = [this](Draft& draft, const VpnRecord& record) {
    VpnRecord next = record;
    next.unconfirmed_since = dispatcher_.unconfirmed_since(record);
    if (next.unconfirmed_since.has_value() == record.unconfirmed_since.has_value()) return;
    if (next.unconfirmed_since) {
      draft.note(record, "vpn.unconfirmed",
                 "is unconfirmed: no agent can vouch for what routers hold of it");
    } else {
      draft.note(record, "vpn.confirmed", "is confirmed again");
    }
    draft.put(std::move(next));
  };
  return batches_.run(dispatcher_.with_outdated_confirmation(),
                      {actor, step, large_batch, urgency_test()});
}

Answer<> Reconciler::announce_orphans() {
  const std::vector<Event> events = dispatcher_.take_orphan_events();
  if (events.empty()) return {};
  const auto prepare = [&](const Inventory&, Draft& draft) -> Answer<> {
    for (const Event& event : events) draft.note(event);
    return {};
  };
  return journal_.commit({"network", prepare});
}

Answer<> Reconciler::prune() {
  const Instant now = journal_.now();
  const auto [count, last] = journal_.read([](const Durable& durable) {
    return std::pair(durable.events.size(), durable.last_event().value());
  });
  const std::size_t kept = settings_.kept_events;
  if (now < next_pruning_ && count <= kept + kept / 10) return {};
  next_pruning_ = now + pruning_interval;

  const Horizon horizon{EventId(last > kept ? last - kept + 1 : 0), now - receipts_kept_for};
  const auto prepare = [&](const Inventory&, Draft& draft) -> Answer<> {
    draft.set_horizon(horizon);
    return {};
  };
  return journal_.commit({actor, prepare});
}

}  // namespace hydrant
