#include "controller/dynamic_hoses/hose_timeout.hpp"

#include <algorithm>

#include "controller/service/provisioning/orders.hpp"
#include "controller/service/provisioning/sizing.hpp"

namespace hydrant {

HoseTimeout::HoseTimeout(Journal& journal, Provisioning& provisioning, std::chrono::seconds timeout)
    : journal_(journal), provisioning_(provisioning), timeout_(timeout) {
  if (timeout == std::chrono::seconds::zero()) return;
  journal.listen(
      [this](const Durable& durable, const Changes& changes) { follow(durable, changes); });
}

void HoseTimeout::follow(const Durable& durable, const Changes& changes) {
  const std::lock_guard lock(mutex_);
  if (term_ != durable.leadership.term) {
    term_ = durable.leadership.term;
    deadlines_.clear();
    if (!term_) return;
    for (const auto& [name, record] : durable.inventory.vpns()) track(*record);
  } else if (term_) {
    for (const auto& [id, record] : changes.vpns) {
      if (record) {
        track(*record);
      } else {
        deadlines_.erase(id);
      }
    }
  }
}

// A timer starts when its hose is first seen raised, and other changes to the VPN leave it running.
void HoseTimeout::track(const VpnRecord& record) {
  const auto running = deadlines_.extract(record.id);
  if (record.last().purpose != Purpose::service) return;
  for (const auto& [hose, size] : record.last().order->raises) {
    if (record.hose_state(hose).is_sized_by_rsvp) continue;
    const bool is_running = running && running.mapped().contains(hose);
    deadlines_[record.id][hose] =
        is_running ? running.mapped().at(hose) : journal_.now() + timeout_;
  }
}

void HoseTimeout::refresh(VpnId vpn, HoseId hose) {
  const std::lock_guard lock(mutex_);
  const auto hoses = deadlines_.find(vpn);
  if (hoses == deadlines_.end() || !hoses->second.contains(hose)) return;
  hoses->second[hose] = journal_.now() + timeout_;
}

std::vector<VpnId> HoseTimeout::overdue_vpns() const {
  const std::lock_guard lock(mutex_);
  const Instant now = journal_.now();
  const auto has_passed = [now](const auto& entry) { return entry.second <= now; };
  std::vector<VpnId> overdue;
  for (const auto& [vpn, hoses] : deadlines_) {
    if (std::ranges::any_of(hoses, has_passed)) overdue.push_back(vpn);
  }
  return overdue;
}

bool HoseTimeout::is_overdue(VpnId vpn, HoseId hose) const {
  const std::lock_guard lock(mutex_);
  const auto hoses = deadlines_.find(vpn);
  if (hoses == deadlines_.end()) return false;
  const auto deadline = hoses->second.find(hose);
  return deadline != hoses->second.end() && deadline->second <= journal_.now();
}

Answer<> HoseTimeout::lower_overdue(Draft& draft, const VpnRecord& record) const {
  HoseSizes contracted;
  for (const Site& site : record.vpn().sites) {
    if (!is_overdue(record.id, site.hose)) continue;
    contracted[site.hose] = contracted_size(site);
    draft.note(record, "vpn.hose_timed_out",
               fmt::format("returns site '{}' to its contracted rates: neither a usage sample nor "
                           "its CE has been heard for {} s",
                           site.name, timeout_.count()));
  }
  return resize_dynamic(draft, record, contracted);
}

Answer<> HoseTimeout::expire() {
  const auto decide = [this](Draft& draft, const VpnRecord& record) {
    return lower_overdue(draft, record);
  };
  for (const VpnId id : overdue_vpns()) {
    if (journal_.is_ending()) break;
    const RecordPtr record =
        journal_.read([&](const Durable& durable) { return durable.inventory.find(id); });
    if (!record) continue;
    const Answer<RecordPtr> lowered =
        provisioning_.change({{"controller"}, record->name()}, decide);
    if (lowered) continue;

    for (const Site& site : record->vpn().sites) {
      if (is_overdue(id, site.hose)) refresh(id, site.hose);
    }
    const Error& cause = lowered.error().error;
    return fail(cause.kind, "VPN '{}': {}", record->name(), cause.message);
  }
  return {};
}

}  // namespace hydrant
