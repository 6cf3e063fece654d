#include "controller/state/batch_runner.hpp"

#include "support/log.hpp"

namespace hydrant {

ChangeResult<> BatchRunner::run(std::span<const VpnId> ids, const Job& job) {
  while (!ids.empty() && !state_manager_.is_ending()) {
    const std::span batch = ids.first(std::min(job.batch_size, ids.size()));
    ids = ids.subspan(batch.size());
    ChangeResult<> done;
    try {
      done = commit(batch, job);
    } catch (const std::exception&) {
      done = commit_each_alone(batch, job);
    }
    if (!done) return done;
    if (job.should_stop && job.should_stop()) break;
  }
  return {};
}

ChangeResult<> BatchRunner::commit(std::span<const VpnId> ids, const Job& job) {
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    for (const VpnId id : ids) {
      if (const RecordPtr record = inventory.find(id)) transaction.include(record);
    }
    return {};
  };
  const auto decide = [&](Transaction& transaction) -> ChangeResult<> {
    for (const RecordPtr& record : transaction.records()) job.operation(transaction, *record);
    return {};
  };
  return state_manager_.commit({job.actor, prepare, decide});
}

ChangeResult<> BatchRunner::commit_each_alone(std::span<const VpnId> ids, const Job& job) {
  for (const VpnId& id : ids) {
    try {
      if (ChangeResult<> done = commit({&id, 1}, job); !done) return done;
    } catch (const std::exception& error) {
      log_failure(id, error);
    }
  }
  return {};
}

void BatchRunner::log_failure(VpnId id, const std::exception& error) {
  constexpr std::chrono::minutes interval{1};
  const Instant now = state_manager_.now();
  const std::lock_guard lock(mutex_);
  std::erase_if(last_logged_, [&](const auto& entry) { return now - entry.second >= interval; });
  if (!last_logged_.emplace(id, now).second) return;
  log::error("cannot reconcile the VPN with ID {}: {}", id.value(), error.what());
}

}  // namespace hydrant
