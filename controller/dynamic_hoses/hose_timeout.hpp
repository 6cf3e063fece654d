// Returns a dynamic hose to its contracted rates when whatever raised it has fallen silent: neither
// a usage sample nor a message from the site's CE has come for a set time. The timers are not
// stored, so a new leader starts them afresh. Any number of threads may use it.
#pragma once

#include <map>
#include <mutex>

#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

class HoseTimeout {
 public:
  // With a `timeout` of zero, hoses stay as they are.
  HoseTimeout(StateManager& state_manager, Provisioning& provisioning,
              std::chrono::seconds timeout);

  // Restarts the hose's timer, as its site has been heard from.
  void refresh(VpnId vpn, HoseId hose);
  // Lowers the hoses whose time is up. One that cannot be lowered waits out its time again.
  ChangeResult<> expire();

 private:
  using Deadlines = std::map<HoseId, Instant>;

  void on_commit(const CommittedState& committed, const ChangeSet& changes);
  void track(const VpnRecord& record);
  [[nodiscard]] std::vector<VpnId> overdue_vpns() const;
  [[nodiscard]] bool is_overdue(VpnId vpn, HoseId hose) const;
  ChangeResult<> lower_overdue(Transaction& transaction, const VpnRecord& record) const;

  StateManager& state_manager_;
  Provisioning& provisioning_;
  const std::chrono::seconds timeout_;

  mutable std::mutex mutex_;  // the journal takes it under its own locks
  std::optional<Term> term_;
  std::map<VpnId, Deadlines> deadlines_;  // of the raised hoses, while this controller leads
};

}  // namespace hydrant
