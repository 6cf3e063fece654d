#include "controller/service/restoration/agent_reports.hpp"

#include <algorithm>

#include "controller/service/change_plan/change_plan.hpp"
#include "controller/service/restoration/fault_handler.hpp"
#include "controller/service/restoration/retries.hpp"
#include "controller/service/restoration/silent_pe.hpp"

namespace hydrant {
namespace {

// Returns the report's pending PEs, sorted by ID. A router that is no longer a PE in the topology
// is left out, because the controller has stopped waiting for it.
std::vector<NodeId> pending_pes_in(const VpnRecord& record, const Report& report) {
  std::set<NodeId> pes;
  for (const NodeId pe : report.pending) {
    if (record.topology->node(pe).role == NodeRole::pe) pes.insert(pe);
  }
  return {pes.begin(), pes.end()};
}

void clear_stall(VpnRecord& record) {
  record.stall.reset();
  record.retry_state.retry_at.reset();
  record.retry_state.awaited_router.reset();
  record.retry_state.last_handled_fault.reset();
}

void clear_fault_counts(RetryState& retry_state) {
  retry_state.refusals = 0;
  retry_state.broken_routes = 0;
  retry_state.avoided_lanes.clear();
  retry_state.is_leaving_failed_routes = false;
}

// Adds the event that says which state the confirmed stage has put the VPN in.
void announce_state(Transaction& transaction, const VpnRecord& record) {
  const Stage& stage = *record.confirmed;
  if (stage.purpose == StagePurpose::failure) {
    transaction.add_event(record, "vpn.failed", "has failed, and holds nothing: " + record.reason);
    return;
  }
  if (stage.cut_off.empty()) {
    transaction.add_event(record, "vpn.active",
                          fmt::format("is active at generation {}", stage.generation.value()));
    return;
  }
  const std::size_t others = stage.cut_off.size() - 1;
  transaction.add_event(
      record, "vpn.degraded",
      fmt::format("is degraded: site '{}'{} cut off: {}", stage.cut_off.front().site,
                  others == 0 ? " is" : fmt::format(" and {} more are", others),
                  stage.cut_off.front().reason));
}

// Adds an event if a head-end label has changed, because traffic that is still steered onto the old
// label will be lost.
void check_labels(Transaction& transaction, const VpnRecord& record, const Report& report) {
  const auto is_replaced = [&](const HeadEndLabel& old) {
    const auto now = std::ranges::lower_bound(report.labels, HeadEndLabel{old.from, old.to});
    return now != report.labels.end() && now->from == old.from && now->to == old.to && *now != old;
  };
  if (std::ranges::none_of(record.labels, is_replaced)) return;
  transaction.add_event(record, "vpn.relabelled", "has new labels at its head-ends");
}

// Adds an event if the routes that routers recorded cross a lane outside the plan.
void check_recorded_routes(Transaction& transaction, const VpnRecord& record,
                           const Report& report) {
  const Reservations planned = record.current().reservations();
  const auto stray = std::ranges::find_if(
      report.recorded, [&](LaneId lane) { return rate_on(planned, lane).is_zero(); });
  if (stray == report.recorded.end() || !report.pending.empty()) return;
  transaction.add_event(record, "vpn.strayed",
                        fmt::format("is recorded on {}, which is not in its plan",
                                    transaction.network().describe(*stray)));
}

// Removes the record. If PEs are pending, the record stays instead, and books only the routes that
// those PEs may still send on.
void confirm_removal(Transaction& transaction, VpnRecord record) {
  if (record.pending.empty()) {
    transaction.add_event(record, "vpn.deleted", "is gone");
    transaction.remove(record.id);
    return;
  }
  record.installed.clear();
  if (const StagePtr confirmed = record.confirmed) {
    record.confirmed = std::make_shared<const Stage>(Stage{
        confirmed->generation, confirmed->purpose, confirmed->order, empty_layout(record.vpn())});
  }
  const std::string cause = cause_of(silent_pe_fault(record, record.pending.front()));
  wait_for_answer(transaction, std::move(record), cause);
}

// Marks the first step as done. Returns false, and changes nothing, if the remaining steps do not
// fit beside the leftovers of the pending PEs.
bool try_confirm_step(Transaction& transaction, VpnRecord record) {
  const StagePtr stage = record.steps.front();
  record.steps.erase(record.steps.begin());
  record.installed = {stage};
  clear_stall(record);
  const bool is_goal = stage->purpose != StagePurpose::intermediate;
  if (is_goal) {
    record.confirmed = stage;
    clear_fault_counts(record.retry_state);
    if (stage->cut_off.empty()) record.former_drained_links.clear();
  }
  if (!transaction.try_put(record)) return false;
  if (is_goal) announce_state(transaction, record);
  return true;
}

// Handles a success when no step is outstanding: the confirmed stage works again after a fault, or
// its pending PEs or labels have changed.
void confirm_again(Transaction& transaction, VpnRecord record) {
  const bool was_stalled = record.stall.has_value();
  clear_stall(record);
  clear_fault_counts(record.retry_state);
  if (was_stalled) announce_state(transaction, record);
  transaction.put(std::move(record));
}

void on_success_report(Transaction& transaction, const VpnRecord& record, const Report& report) {
  VpnRecord next = record;
  next.pending = pending_pes_in(record, report);
  for (const NodeId pe : next.pending) {
    if (record.last().serves(pe) && record.current().serves(pe)) {
      on_fault(transaction, record, silent_pe_fault(record, pe));
      return;
    }
  }
  check_recorded_routes(transaction, record, report);
  if (report.was_repaired) {
    transaction.add_event(record, "vpn.repaired",
                          "is repaired: routers held something else than its plan");
  }

  std::vector<StagePtr> earlier = record.leftovers;
  if (!record.steps.empty()) {
    earlier.insert(earlier.end(), record.installed.begin(), record.installed.end());
  }
  next.leftovers = leftovers_of(transaction.network(), next.pending, earlier);
  next.labels = report.labels;

  if (record.steps.empty()) {
    confirm_again(transaction, std::move(next));
  } else if (record.current().purpose == StagePurpose::removal) {
    confirm_removal(transaction, std::move(next));
  } else if (!try_confirm_step(transaction, next)) {
    on_fault(transaction, record, silent_pe_fault(record, next.pending.at(0)));
  }
}

// Under the standard profile, an agent reports a fault again whenever the labels of the VPN's other
// LSPs change. A repeated report updates the labels, but is not handled as a new fault.
void on_fault_report(Transaction& transaction, VpnRecord record, const Report& report) {
  const std::vector<HeadEndLabel> old_labels = std::exchange(record.labels, {});
  // A pair of sites whose LSP is down keeps the label that traffic was last steered onto.
  const auto hose_pair_of = [](const HeadEndLabel& each) { return std::pair(each.from, each.to); };
  std::ranges::set_union(report.labels, old_labels, std::back_inserter(record.labels), {},
                         hose_pair_of, hose_pair_of);
  const bool is_repeat = record.stall && record.retry_state.last_handled_fault ==
                                             std::pair(report.generation, *report.fault);
  if (!is_repeat) {
    on_fault(transaction, record, *report.fault);
  } else if (record.labels != old_labels) {
    transaction.put(std::move(record));
  }
}

}  // namespace

bool is_relevant(const VpnRecord& record, const Report& report) {
  if (report.generation != record.current().generation) return false;
  return report.fault || !record.steps.empty() || record.stall || report.was_repaired ||
         pending_pes_in(record, report) != record.pending || report.labels != record.labels;
}

void on_report(Transaction& transaction, const VpnRecord& record, const Report& report) {
  if (!is_relevant(record, report)) return;
  check_labels(transaction, record, report);
  if (report.fault) {
    on_fault_report(transaction, record, report);
  } else {
    on_success_report(transaction, record, report);
  }
}

}  // namespace hydrant
