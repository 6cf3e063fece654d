// What the controller remembers of each hose, beside what it stores. A restart forgets it.
#pragma once

#include <mutex>

#include "controller/state/state_manager.hpp"

namespace hydrant {

template <typename State>
class PerHoseState {
 public:
  // One VPN's. Hold its mutex to use it.
  class HoseStates {
   public:
    // A hose's number may pass to another site, and a site to another customer. Either starts
    // afresh.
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
      if (!changes.is_whole) return;
      std::erase_if(vpns_,
                    [&](const auto& states) { return !committed.inventory.find(states.first); });
    });
  }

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
