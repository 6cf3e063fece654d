#include "controller/service/provisioning/admission.hpp"

#include <algorithm>

#include "controller/service/change_plan/steps.hpp"
#include "controller/service/provisioning/event_text.hpp"
#include "controller/service/provisioning/numbering.hpp"

namespace hydrant {
namespace {

tl::unexpected<Rejection> rejection_for(const Transaction& transaction, Vpn vpn, Refusal refusal) {
  Rejection rejection(Error{ErrorKind::conflict, refusal.reason});
  rejection.refused = {transaction.network().backbone().topology, std::move(vpn),
                       std::move(refusal)};
  return tl::unexpected(std::move(rejection));
}

// Returns the VPN's cut-off sites that the new order still has.
std::vector<CutOff> still_cut_off(const VpnRecord& record, const Order& order) {
  std::set<HoseId> staying;
  for (const Site& site : order.vpn.sites) staying.insert(site.hose);
  std::set<std::string_view> names;
  for (const Site& site : record.vpn().sites) {
    if (staying.contains(site.hose)) names.insert(site.name);
  }
  std::vector<CutOff> cut_off = record.last().cut_off;
  std::erase_if(cut_off, [&](const CutOff& cut) { return !names.contains(cut.site); });
  return cut_off;
}

}  // namespace

ChangeResult<> admit(Transaction& transaction, VpnId id, Vpn vpn) {
  auto layouts = plan_layouts(transaction, empty_layout(vpn), vpn, free_capacity_for(transaction));
  if (!layouts) return rejection_for(transaction, std::move(vpn), std::move(layouts.error()));
  VpnRecord record{.id = id, .topology = transaction.network().backbone().topology};
  const std::uint64_t revision = next_revision(transaction, record);
  Order order{.vpn = std::move(vpn), .revision = revision, .customer_revision = revision};
  record = with_plan_queued(std::move(record), {std::make_shared<const Order>(std::move(order)),
                                                combine_steps(std::move(*layouts))});
  transaction.put(record);
  transaction.add_event(record, "vpn.created", "is admitted: " + summary_of(record.last()));
  return {};
}

ChangeResult<> admit_change(Transaction& transaction, const VpnRecord& record,
                            const OrderPtr& order, bool reoptimize,
                            const std::function<bool(ChangePlan)>& try_plan) {
  std::vector<std::vector<CutOff>> cuts{{}};
  if (auto cut_off = still_cut_off(record, *order); !cut_off.empty()) cuts.push_back(cut_off);
  const bool keeps_delay_bound =
      order->vpn.constraints.max_delay_ms == record.vpn().constraints.max_delay_ms;
  const StageLayout from = layouts_of(record.current());
  std::vector<Relaxation> relaxations = relaxations_for(transaction, record);
  // Before the VPN is allowed to use every suspect lane, try allowing only the suspect lanes that
  // it has already booked.
  if (!suspects_of(transaction, record).empty()) {
    relaxations.insert(relaxations.begin() + 1, {.may_stay_on_suspects = true});
  }

  Refusal refusal;
  for (const std::vector<CutOff>& cut_off : cuts) {
    for (const Relaxation& relaxation : relaxations) {
      if (relaxation.max_delay_ms && !keeps_delay_bound) continue;
      auto change_plan =
          make_change_plan(transaction, from, {order, cut_off, relaxation.max_delay_ms, reoptimize},
                           free_capacity_for(transaction, record, relaxation));
      if (change_plan && try_plan(std::move(*change_plan))) return {};
      if (change_plan) {
        refusal = Refusal{
            .reason =
                "the new routes fit, but not beside what routers may still hold of the old ones",
            .obstacle = Obstacle::transition};
      } else {
        refusal = std::move(change_plan.error());
      }
    }
  }
  return rejection_for(transaction, order->in_force(), std::move(refusal));
}

}  // namespace hydrant
