// What the controller remembers of each hose, beside what it stores. A restart forgets it.
#pragma once

#include <mutex>

#include "controller/state/state_manager.hpp"

namespace hydrant {

template <typename Memo>
class PerHoseState {
 public:
  // One VPN's. Hold its mutex to use it.
  class Page {
   public:
    // A hose's number may pass to another site, and a site to another customer. Either starts
    // afresh.
    Memo& of(const VpnRecord& record, const Site& site) {
      const std::uint64_t revision = record.last().order->site_revision(site.hose);
      Entry& entry = entries_[site.hose];
      if (entry.site_revision != revision) entry = {revision};
      return entry.memo;
    }

    std::mutex mutex;

   private:
    struct Entry {
      std::uint64_t site_revision = 0;
      Memo memo;
    };

    std::map<HoseId, Entry> entries_;
  };

  explicit PerHoseState(StateManager& state_manager) {
    state_manager.listen([this](const CommittedState& committed, const ChangeSet& changes) {
      const std::lock_guard lock(mutex_);
      for (const auto& [id, record] : changes.vpns) {
        if (!record) pages_.erase(id);
      }
      if (!changes.is_whole) return;
      std::erase_if(pages_,
                    [&](const auto& page) { return !committed.inventory.find(page.first); });
    });
  }

  std::shared_ptr<Page> page(VpnId vpn) {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<Page>& found = pages_[vpn];
    if (!found) found = std::make_shared<Page>();
    return found;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<VpnId, std::shared_ptr<Page>> pages_;
};

}  // namespace hydrant
