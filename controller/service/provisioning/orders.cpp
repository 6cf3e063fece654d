#include "controller/service/provisioning/orders.hpp"

#include <stdexcept>

#include "controller/service/change_plan/steps.hpp"
#include "controller/service/provisioning/event_text.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/service/provisioning/numbering.hpp"

namespace hydrant {
namespace {

enum class Requester { user, dynamic_hose };

// Limits the sizes of dynamic hoses to their ranges, and returns the sizes that are still above the
// contracted rates.
std::map<HoseId, HoseSize> raises_for(const Vpn& vpn, const std::map<HoseId, HoseSize>& sizes) {
  std::map<HoseId, HoseSize> raises;
  for (const Site& site : vpn.sites) {
    const auto asked = sizes.find(site.hose);
    if (!site.dynamic || asked == sizes.end()) continue;
    const HoseSize size = within_range(site, asked->second);
    if (size != contracted_size(site)) raises[site.hose] = size;
  }
  return raises;
}

ChangeResult<> apply_order(Transaction& transaction, const VpnRecord& record, Order order,
                           Requester requester) {
  if (record.state() == VpnState::deleting) {
    return fail(ErrorKind::conflict, "VPN '{}' is being deleted", record.name());
  }
  // A resize of dynamic hoses always waits behind the step that is being signalled. Starting at
  // once would abandon that step, which stays booked, so the booking could grow with every
  // usage sample.
  const auto try_plan = [&](ChangePlan change_plan) {
    return requester == Requester::user
               ? try_start_or_queue(transaction, record, std::move(change_plan))
               : transaction.try_put(with_plan_queued(record, std::move(change_plan)));
  };
  return admit_change(transaction, record, std::make_shared<const Order>(std::move(order)), false,
                      try_plan);
}

}  // namespace

ChangeResult<> revise(Transaction& transaction, const VpnRecord& record, Vpn vpn) {
  const Order& old = *record.last().order;
  number_hoses(record, vpn);
  if (vpn == old.vpn && record.last().purpose == StagePurpose::service) return {};

  VpnRecord revised = record;
  revised.reason.clear();
  Order order{.revision = next_revision(transaction, revised),
              .raises = raises_for(vpn, old.raises)};
  order.vpn = std::move(vpn);
  mark_new_sites(old, order, revised);
  return apply_order(transaction, revised, std::move(order), Requester::user).map([&] {
    const RecordPtr changed = transaction.find(record.id);
    transaction.add_event(*changed, "vpn.changed",
                          "is changed: " + describe_hose_changes(old.vpn, changed->vpn()) +
                              summary_of(changed->last()));
  });
}

ChangeResult<> resize_dynamic(Transaction& transaction, const VpnRecord& record,
                              const std::map<HoseId, HoseSize>& sizes) {
  const Order& old = *record.last().order;
  if (record.last().purpose == StagePurpose::failure) {
    return fail(ErrorKind::conflict, "VPN '{}' has failed", record.name());
  }
  std::map<HoseId, HoseSize> all = sizes;
  // Hoses that `sizes` does not mention keep their present sizes.
  all.insert(old.raises.begin(), old.raises.end());
  Order order = old;
  order.raises = raises_for(old.vpn, all);
  if (order.raises == old.raises) return {};

  VpnRecord resized = record;
  for (auto& [hose, state] : resized.hose_states) {
    if (sizes.contains(hose)) state.is_sized_by_rsvp = false;
  }
  return apply_order(transaction, resized, order, Requester::dynamic_hose).map([&] {
    transaction.add_event(
        record, "vpn.resized",
        "follows its traffic: " + describe_hose_changes(old.in_force(), order.in_force()) +
            summary_of(transaction.find(record.id)->last()));
  });
}

void replace_site_key(Transaction& transaction, VpnRecord record, const Site& site) {
  const std::uint64_t revision = next_revision(transaction, record);
  record.hose_states[site.hose].key_revision = revision;
  transaction.add_event(record, "vpn.key_replaced",
                        fmt::format("has a new key for site '{}'", site.name));
  transaction.put(std::move(record));
}

bool reoptimize(Transaction& transaction, const VpnRecord& record) {
  const Stage& last = record.last();
  if (last.purpose != StagePurpose::service) return false;
  bool moves = false;
  const auto try_plan = [&](ChangePlan change_plan) {
    const Plan goal = change_plan.steps.back().main.plan;
    if (goal.trees == last.layout.plan.trees) return true;
    moves = transaction.try_put(with_plan_queued(record, std::move(change_plan)));
    if (!moves) return false;
    transaction.add_event(
        record, "vpn.rerouted",
        fmt::format("is re-optimised: its cost goes from {:.10g} to {:.10g}{}",
                    last.layout.plan.cost, goal.cost,
                    goal.cost > last.layout.plan.cost ? ", on links that are less full" : ""));
    return true;
  };
  return admit_change(transaction, record, last.order, true, try_plan) && moves;
}

void start_teardown(Transaction& transaction, const VpnRecord& record) {
  if (record.state() == VpnState::deleting) return;
  transaction.add_event(record, "vpn.deleting", "is being torn down");
  VpnRecord leaving = record;
  leaving.stall.reset();
  leaving.reason.clear();
  ChangePlan teardown{
      record.last().order, {{empty_layout(record.vpn())}}, {}, StagePurpose::removal};
  if (!try_start_now(transaction, std::move(leaving), std::move(teardown))) {
    throw std::logic_error(fmt::format("the teardown of VPN '{}' needs room", record.name()));
  }
}

}  // namespace hydrant
