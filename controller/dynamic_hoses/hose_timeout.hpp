// Returns raised dynamic hoses to their contracted rates when their sites fall silent.
#pragma once

#include <map>
#include <mutex>

#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

// Keeps a timer for each dynamic hose that is above its contracted rates. A usage sample or a
// request from the site's CE restarts the timer, and the background tasks call `expire` regularly.
// The timers are not stored, so a new leader starts them afresh. The class is thread-safe.
class HoseTimeout {
 public:
  // A `timeout` of zero turns the timers off.
  HoseTimeout(StateManager& state_manager, Provisioning& provisioning,
              std::chrono::seconds timeout);

  // Restarts the hose's timer, if it has one.
  void refresh(VpnId vpn, HoseId hose);
  // Lowers the hoses whose timers have run out. If a VPN cannot be changed, its expired timers
  // start again and the error is returned; the remaining VPNs wait for the next call.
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

  // Never commit or read the state while holding this mutex. `on_commit` takes it under the state
  // manager's lock, so the opposite order could deadlock.
  mutable std::mutex mutex_;
  std::optional<Term> term_;
  std::map<VpnId, Deadlines> deadlines_;  // empty unless this controller is the leader
};

}  // namespace hydrant
