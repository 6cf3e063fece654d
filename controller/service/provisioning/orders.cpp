#include "controller/service/provisioning/orders.hpp"

#include <algorithm>

#include "controller/service/change_plan/change_plan.hpp"
#include "controller/service/provisioning/sizing.hpp"

namespace hydrant {
namespace {

enum class Requester { user, dynamic_hose };

tl::unexpected<Rejection> rejection_for(const Transaction& transaction, Vpn vpn, Refusal refusal) {
  Rejection rejection(Error{ErrorKind::conflict, refusal.reason});
  rejection.refused = {transaction.network().backbone().topology, std::move(vpn),
                       std::move(refusal)};
  return tl::unexpected(std::move(rejection));
}

std::string summary_of(const Stage& stage) {
  const Vpn& vpn = stage.order->vpn;
  const std::string cut_off =
      stage.cut_off.empty() ? "" : fmt::format(" ({} cut off)", stage.cut_off.size());
  return fmt::format("{} sites{}, {}, at a cost of {:.10g}", vpn.sites.size(), cut_off,
                     name_of(vpn.model), stage.layout.plan.cost);
}

// ETags and site keys are made from revisions, so none may be given out twice. With the clock in
// it, a revision is new even after an older backup has been restored or a VPN's ID is used again.
std::uint64_t next_revision(const Transaction& transaction, VpnRecord& record) {
  const std::int64_t clock = std::max<std::int64_t>(unix_ms(transaction.now()), 0);
  record.highest_revision =
      std::max(record.highest_revision + 1, static_cast<std::uint64_t>(clock));
  return record.highest_revision;
}

// A site that joins, and every site of a VPN that changes customer, starts with a new key and no
// samples.
void mark_new_sites(const Order& old, Order& order, VpnRecord& record) {
  const bool keeps_customer = order.vpn.customer == old.vpn.customer;
  order.customer_revision = keeps_customer ? old.customer_revision : order.revision;
  std::set<HoseId> staying;
  if (keeps_customer) {
    for (const Site& site : old.vpn.sites) staying.insert(site.hose);
  }
  for (const Site& site : order.vpn.sites) {
    const bool is_new = !staying.contains(site.hose);
    const std::uint64_t revision = is_new ? order.revision : old.site_revision(site.hose);
    if (revision != order.customer_revision) order.join_revisions[site.hose] = revision;
    const auto state = record.hose_states.find(site.hose);
    if (is_new && state != record.hose_states.end()) state->second.last_sample.reset();
  }
}

// A number that routers may still hold for another site is not given out again.
void number_hoses(const VpnRecord& record, Vpn& vpn) {
  std::map<std::string_view, const Site*> known;
  std::set<HoseId> taken;
  for (const Site& site : record.vpn().sites) known[site.name] = &site;
  for (const auto* stages : {&record.installed, &record.steps}) {
    for (const StagePtr& stage : *stages) {
      for (const Site& site : stage->order->vpn.sites) taken.insert(site.hose);
    }
  }
  if (record.settled) {
    for (const Site& site : record.settled->order->vpn.sites) taken.insert(site.hose);
  }

  HoseId next(1);
  for (Site& site : vpn.sites) {
    const auto before = known.find(site.name);
    if (before != known.end() && before->second->pe == site.pe) {
      site.hose = before->second->hose;
      continue;
    }
    while (taken.contains(next)) next = next.next();
    site.hose = std::exchange(next, next.next());
  }
}

// Keeps the sizes of dynamic hoses within their ranges, and only those above the contracted rates.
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

// A VPN that is degraded, cannot leave a drained link or has outgrown its bound on delay can still
// be changed. `take` is offered each course that is found, until it takes one.
ChangeResult<> admit_change(Transaction& transaction, const VpnRecord& record,
                            const OrderPtr& order, bool reoptimize,
                            const std::function<bool(ChangePlan)>& take) {
  std::vector<std::vector<CutOff>> cuts{{}};
  if (auto cut_off = still_cut_off(record, *order); !cut_off.empty()) cuts.push_back(cut_off);
  const bool keeps_delay_bound =
      order->vpn.constraints.max_delay_ms == record.vpn().constraints.max_delay_ms;
  const StageLayout from = layouts_of(record.current());
  std::vector<Relaxation> relaxations = relaxations_for(transaction, record);
  // One suspect link that cannot be avoided is no reason to go back to the others.
  if (!suspects_of(transaction, record).empty()) {
    relaxations.insert(relaxations.begin() + 1, {.may_stay_on_suspects = true});
  }

  Refusal refusal;
  for (const std::vector<CutOff>& cut_off : cuts) {
    for (const Relaxation& relaxation : relaxations) {
      if (relaxation.max_delay_ms && !keeps_delay_bound) continue;
      auto change_plan =
          make_change_plan(transaction, from, {order, cut_off, relaxation.max_delay_ms, reoptimize},
                           free_for(transaction, record, relaxation));
      if (change_plan && take(std::move(*change_plan))) return {};
      refusal = change_plan ? Refusal{.reason =
                                          "the new routes fit, but not beside what routers may "
                                          "still hold of the old ones",
                                      .obstacle = Obstacle::transition}
                            : std::move(change_plan.error());
    }
  }
  return rejection_for(transaction, order->in_force(), std::move(refusal));
}

ChangeResult<> apply_order(Transaction& transaction, const VpnRecord& record, Order order,
                           Requester requester) {
  if (record.state() == VpnState::deleting) {
    return fail(ErrorKind::conflict, "VPN '{}' is being deleted", record.name());
  }
  // Each step that is given up stays booked, and dynamic hoses would add one with every sample.
  const auto take = [&](ChangePlan change_plan) {
    return requester == Requester::user
               ? try_start_or_queue(transaction, record, std::move(change_plan))
               : transaction.try_put(with_plan_queued(record, std::move(change_plan)));
  };
  return admit_change(transaction, record, std::make_shared<const Order>(std::move(order)), false,
                      take);
}

std::string describe_hose_changes(const Vpn& before, const Vpn& after) {
  std::map<HoseId, const Site*> gone;
  for (const Site& site : before.sites) gone[site.hose] = &site;
  std::vector<std::string> changes;
  for (const Site& site : after.sites) {
    const auto old = gone.extract(site.hose);
    if (old && old.mapped()->send == site.send && old.mapped()->receive == site.receive) continue;
    changes.push_back(fmt::format("'{}' {} {} and receives {} Mbit/s", site.name,
                                  old ? "now sends" : "joins, sends", mbps_text(site.send),
                                  mbps_text(site.receive)));
  }
  for (const auto& [hose, site] : gone) changes.push_back(fmt::format("'{}' leaves", site->name));

  constexpr std::size_t most_named = 3;
  std::string text;
  for (std::size_t i = 0; i < std::min(changes.size(), most_named); ++i) text += changes[i] + "; ";
  if (changes.size() > most_named) text += fmt::format("{} more; ", changes.size() - most_named);
  return text;
}

}  // namespace

ChangeResult<> admit(Transaction& transaction, VpnId id, Vpn vpn) {
  auto layouts = plan_layouts(transaction, empty_layout(vpn), vpn, free_for(transaction));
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
  const auto take = [&](ChangePlan change_plan) {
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
  return admit_change(transaction, record, last.order, true, take) && moves;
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
