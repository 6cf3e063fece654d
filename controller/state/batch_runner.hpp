// Applies one operation to many VPNs, in batches.
#pragma once

#include <map>
#include <mutex>
#include <span>

#include "controller/state/state_manager.hpp"

namespace hydrant {

// Runs an operation on a list of VPNs, with one transaction for each batch. The first VPNs are thus
// signalled while the rest are still being planned. If the operation throws, that batch is repeated
// one VPN at a time, so that only the VPN that caused the exception is skipped.
class BatchRunner {
 public:
  using Operation = std::function<void(Transaction&, const VpnRecord&)>;

  struct Job {
    std::string actor;
    Operation operation;
    std::size_t batch_size = 16;
    // If set, this is called after each batch, and the job stops when it returns true.
    std::function<bool()> should_stop;
  };

  explicit BatchRunner(StateManager& state_manager) : state_manager_(state_manager) {}

  // Runs the job, and stops at the first commit that fails. A VPN that no longer exists when its
  // batch starts is skipped. Any thread may call this.
  ChangeResult<> run(std::span<const VpnId> ids, const Job& job);

 private:
  ChangeResult<> commit(std::span<const VpnId> ids, const Job& job);
  ChangeResult<> commit_each_alone(std::span<const VpnId> ids, const Job& job);
  // Logs an exception, at most once a minute for each VPN.
  void log_failure(VpnId id, const std::exception& error);

  StateManager& state_manager_;
  std::mutex mutex_;
  std::map<VpnId, Instant> last_logged_;
};

}  // namespace hydrant
