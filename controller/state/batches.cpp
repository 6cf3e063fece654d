#include "controller/state/batches.hpp"

#include "support/log.hpp"

namespace hydrant {

Answer<> Batches::run(std::span<const VpnId> ids, const Job& job) {
  while (!ids.empty() && !journal_.is_ending()) {
    const std::span batch = ids.first(std::min(job.batch_size, ids.size()));
    ids = ids.subspan(batch.size());
    Answer<> done;
    try {
      done = commit(batch, job);
    } catch (const std::exception&) {
      done = commit_one_by_one(batch, job);
    }
    if (!done) return done;
    if (job.is_called_off && job.is_called_off()) break;
  }
  return {};
}

Answer<> Batches::commit(std::span<const VpnId> ids, const Job& job) {
  const auto prepare = [&](const Inventory& inventory, Draft& draft) -> Answer<> {
    for (const VpnId id : ids) {
      if (const RecordPtr record = inventory.find(id)) draft.include(record);
    }
    return {};
  };
  const auto decide = [&](Draft& draft) -> Answer<> {
    for (const RecordPtr& record : draft.records()) job.step(draft, *record);
    return {};
  };
  return journal_.commit({job.actor, prepare, decide});
}

Answer<> Batches::commit_one_by_one(std::span<const VpnId> ids, const Job& job) {
  for (const VpnId& id : ids) {
    try {
      if (Answer<> done = commit({&id, 1}, job); !done) return done;
    } catch (const std::exception& error) {
      complain(id, error);
    }
  }
  return {};
}

void Batches::complain(VpnId id, const std::exception& error) {
  constexpr std::chrono::minutes interval{1};
  const Instant now = journal_.now();
  const std::lock_guard lock(mutex_);
  std::erase_if(complaints_, [&](const auto& entry) { return now - entry.second >= interval; });
  if (!complaints_.emplace(id, now).second) return;
  log::error("cannot reconcile the VPN with ID {}: {}", id.value(), error.what());
}

}  // namespace hydrant
