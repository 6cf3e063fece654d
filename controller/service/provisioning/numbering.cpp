#include "controller/service/provisioning/numbering.hpp"

#include <algorithm>

namespace hydrant {

std::uint64_t next_revision(const Transaction& transaction, VpnRecord& record) {
  const std::int64_t clock = std::max<std::int64_t>(unix_ms(transaction.now()), 0);
  record.highest_revision =
      std::max(record.highest_revision + 1, static_cast<std::uint64_t>(clock));
  return record.highest_revision;
}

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

void number_hoses(const VpnRecord& record, Vpn& vpn) {
  std::map<std::string_view, const Site*> known;
  std::set<HoseId> taken;
  for (const Site& site : record.vpn().sites) known[site.name] = &site;
  for (const auto* stages : {&record.installed, &record.steps}) {
    for (const StagePtr& stage : *stages) {
      for (const Site& site : stage->order->vpn.sites) taken.insert(site.hose);
    }
  }
  if (record.confirmed) {
    for (const Site& site : record.confirmed->order->vpn.sites) taken.insert(site.hose);
  }

  HoseId next(1);
  for (Site& site : vpn.sites) {
    const auto before = known.find(site.name);
    if (before != known.end() && before->second->pe == site.pe) {
      site.hose = before->second->hose;
      continue;
    }
    while (taken.contains(next)) next = next.next();
    site.hose = next;
    next = next.next();
  }
}

}  // namespace hydrant
