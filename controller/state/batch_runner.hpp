// Takes a step for each of many VPNs, a few to a transaction, so that the first are signalled while
// the rest are still being planned. A step that throws holds up no other VPN.
#pragma once

#include <map>
#include <mutex>
#include <span>

#include "controller/state/state_manager.hpp"

namespace hydrant {

class BatchRunner {
 public:
  using Operation = std::function<void(Transaction&, const VpnRecord&)>;

  struct Job {
    std::string actor;
    Operation operation;
    std::size_t batch_size = 16;
    std::function<bool()> should_stop;  // asked between two batches
  };

  explicit BatchRunner(StateManager& state_manager) : state_manager_(state_manager) {}

  // Any thread may call it. VPNs that are gone by their turn are passed over.
  ChangeResult<> run(std::span<const VpnId> ids, const Job& job);

 private:
  ChangeResult<> commit(std::span<const VpnId> ids, const Job& job);
  ChangeResult<> commit_each_alone(std::span<const VpnId> ids, const Job& job);
  void log_failure(VpnId id, const std::exception& error);

  StateManager& state_manager_;
  std::mutex mutex_;
  std::map<VpnId, Instant> last_logged_;  // when each was last logged
};

}  // namespace hydrant
