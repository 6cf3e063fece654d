// A container for what the controller keeps about each hose in memory only.
#pragma once

#include <mutex>

#include "controller/state/state_manager.hpp"

namespace hydrant {

// Holds one `State` for each hose of each VPN, and drops a VPN's states when the VPN is deleted.
// Each VPN has its own mutex, so requests for different VPNs do not wait for each other.
template <typename State>
class PerHoseState {
 public:
  // The states of one VPN's hoses. Hold `mutex` while using them.
  class HoseStates {
   public:
    // Returns the site's state. The state is reset if the Hose ID has passed to another site, or
    // the VPN to another customer.
    State& for_site(const VpnRecord& record, const Site& site) {
      const std::uint64_t revision = record.last().order->site_revision(site.hose);
      Entry& entry = entries_[site.hose];
      if (entry.site_revision != revision) entry = {revision};
      return entry.state;
    }

    std::mutex mutex;

   private:
    struct Entry {
      std::uint64_t site_revision = 0;
      State state;
    };

    std::map<HoseId, Entry> entries_;
  };

  explicit PerHoseState(StateManager& state_manager) {
    state_manager.listen([this](const CommittedState& committed, const ChangeSet& changes) {
      const std::lock_guard lock(mutex_);
      for (const auto& [id, record] : changes.vpns) {
        if (!record) vpns_.erase(id);
      }
      if (!changes.is_full_state) return;
      std::erase_if(vpns_, [&](const auto& vpn) { return !committed.inventory.find(vpn.first); });
    });
  }

  // Returns the VPN's states, and creates them on first use.
  std::shared_ptr<HoseStates> for_vpn(VpnId vpn) {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<HoseStates>& found = vpns_[vpn];
    if (!found) found = std::make_shared<HoseStates>();
    return found;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<VpnId, std::shared_ptr<HoseStates>> vpns_;
};

}  // namespace hydrant
