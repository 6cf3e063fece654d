#include "controller/service/restoration/silent_pe.hpp"

#include <algorithm>

#include "controller/model/layouts.hpp"
#include "controller/service/change_plan/steps.hpp"
#include "controller/service/restoration/fault_handler.hpp"
#include "controller/service/restoration/partition.hpp"
#include "controller/service/restoration/reroute.hpp"
#include "controller/service/restoration/retries.hpp"

namespace hydrant {
namespace {

// Marks the PE as pending, and starts a plan that serves no site on it. Returns false if the PE's
// partition is still the best one to serve, or if there is no room to move to the new routes.
bool try_reroute_without(Transaction& transaction, VpnRecord record, NodeId silent_pe) {
  std::vector<NodeId>& pending = record.pending;
  const auto place = std::ranges::lower_bound(pending, silent_pe);
  if (place == pending.end() || *place != silent_pe) pending.insert(place, silent_pe);
  const ChangePlan change_plan = plan_reroute(transaction, record, record.last().order);
  return try_start_reroute(transaction, record, change_plan, [silent_pe](const ChangePlan& each) {
    return std::ranges::count(each.steps.back().main.vpn.sites, silent_pe, &Site::pe) == 0;
  });
}

}  // namespace

void wait_for_router(Transaction& transaction, VpnRecord record, std::optional<NodeId> router,
                     const std::string& cause) {
  const bool is_needed = router && record.last().serves(*router);
  if (record.steps.size() > 1 && !is_needed) {
    if (try_start_now(transaction, record, remaining_plan(record, 1))) return;
  }
  record.retry_state.awaited_router = router;
  wait_for_answer(transaction, std::move(record), cause);
}

void cut_off_silent_pe(Transaction& transaction, const VpnRecord& record, NodeId pe,
                       const std::string& cause) {
  if (try_reroute_without(transaction, record, pe)) {
    transaction.add_event(record, "vpn.rerouted", "goes on without " + cause);
  } else {
    wait_for_router(transaction, record, pe, cause);
  }
}

bool waits_for_isolated_pe(const Network& network, const VpnRecord& record) {
  const std::optional<NodeId>& router = record.retry_state.awaited_router;
  return router && !record.retry_state.retry_at && record.last().serves(*router) &&
         is_isolated(network, *router);
}

void stop_waiting_for_isolated_pe(Transaction& transaction, const VpnRecord& record) {
  if (!waits_for_isolated_pe(transaction.network(), record)) return;
  on_fault(transaction, record, silent_pe_fault(record, *record.retry_state.awaited_router));
}

Fault silent_pe_fault(const VpnRecord& record, NodeId pe) {
  return {.router = record.topology->node(pe).name,
          .reason = "it does not answer",
          .kind = FaultKind::unreachable};
}

std::vector<StagePtr> leftovers_of(const Network& network, const std::vector<NodeId>& pending,
                                   const std::vector<StagePtr>& stages) {
  std::vector<StagePtr> leftovers;
  if (pending.empty()) return leftovers;
  const auto may_send = [&](const Site& site) {
    return std::ranges::binary_search(pending, site.pe) && !is_isolated(network, site.pe);
  };
  for (const StagePtr& stage : stages) {
    Layout part = with_only_senders(network.topology(), stage->whole(), may_send);
    const auto is_the_same = [&](const StagePtr& other) { return other->layout == part; };
    if (part.plan.reservations.empty() || std::ranges::any_of(leftovers, is_the_same)) continue;
    leftovers.push_back(std::make_shared<const Stage>(
        Stage{stage->generation, StagePurpose::intermediate, stage->order, std::move(part)}));
  }
  return leftovers;
}

bool has_leftovers_to_release(const Network& network, const VpnRecord& record) {
  for (const StagePtr& stage : record.leftovers) {
    for (const Tree& tree : stage->layout.plan.trees) {
      const auto is_cut = [&](SiteId id) {
        return is_isolated(network, stage->layout.vpn.site(id).pe);
      };
      if (std::ranges::any_of(tree.senders, is_cut)) return true;
    }
  }
  return false;
}

void release_leftovers(Transaction& transaction, const VpnRecord& record) {
  VpnRecord next = record;
  next.leftovers = leftovers_of(transaction.network(), record.pending, record.leftovers);
  transaction.put(std::move(next));
}

}  // namespace hydrant
