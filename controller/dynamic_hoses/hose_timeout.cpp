#include "controller/dynamic_hoses/hose_timeout.hpp"

#include <algorithm>

#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/service/provisioning/orders.hpp"

namespace hydrant {

HoseTimeout::HoseTimeout(StateManager& state_manager, Provisioning& provisioning,
                         std::chrono::seconds timeout)
    : state_manager_(state_manager), provisioning_(provisioning), timeout_(timeout) {
  if (timeout == std::chrono::seconds::zero()) return;
  state_manager.listen([this](const CommittedState& committed, const ChangeSet& changes) {
    on_commit(committed, changes);
  });
}

void HoseTimeout::on_commit(const CommittedState& committed, const ChangeSet& changes) {
  const std::lock_guard lock(mutex_);
  if (term_ != committed.leadership.term) {
    term_ = committed.leadership.term;
    deadlines_.clear();
    if (!term_) return;
    for (const auto& [name, record] : committed.inventory.vpns()) track(*record);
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

// Updates the VPN's timers to match its record. A timer starts when its hose is first seen raised,
// and other changes to the VPN leave it running.
void HoseTimeout::track(const VpnRecord& record) {
  const auto running = deadlines_.extract(record.id);
  if (record.last().purpose != StagePurpose::service) return;
  for (const auto& [hose, size] : record.last().order->raises) {
    if (record.hose_state(hose).is_sized_by_rsvp) continue;
    const bool is_running = running && running.mapped().contains(hose);
    deadlines_[record.id][hose] =
        is_running ? running.mapped().at(hose) : state_manager_.now() + timeout_;
  }
}

void HoseTimeout::refresh(VpnId vpn, HoseId hose) {
  const std::lock_guard lock(mutex_);
  const auto hoses = deadlines_.find(vpn);
  if (hoses == deadlines_.end() || !hoses->second.contains(hose)) return;
  hoses->second[hose] = state_manager_.now() + timeout_;
}

std::vector<VpnId> HoseTimeout::overdue_vpns() const {
  const std::lock_guard lock(mutex_);
  const Instant now = state_manager_.now();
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
  return deadline != hoses->second.end() && deadline->second <= state_manager_.now();
}

ChangeResult<> HoseTimeout::lower_overdue(Transaction& transaction, const VpnRecord& record) const {
  HoseSizes contracted;
  for (const Site& site : record.vpn().sites) {
    if (!is_overdue(record.id, site.hose)) continue;
    contracted[site.hose] = contracted_size(site);
    transaction.add_event(
        record, "vpn.hose_timed_out",
        fmt::format("returns site '{}' to its contracted rates: neither a usage sample nor "
                    "its CE has been heard for {} s",
                    site.name, timeout_.count()));
  }
  return resize_dynamic(transaction, record, contracted);
}

ChangeResult<> HoseTimeout::expire() {
  const auto decide = [this](Transaction& transaction, const VpnRecord& record) {
    return lower_overdue(transaction, record);
  };
  for (const VpnId id : overdue_vpns()) {
    if (state_manager_.is_ending()) break;
    const RecordPtr record = state_manager_.read(
        [&](const CommittedState& committed) { return committed.inventory.find(id); });
    if (!record) continue;
    const ChangeResult<RecordPtr> lowered =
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
