#include "controller/agents/grpc/report_writer.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace hydrant {

ReportWriter::ReportWriter(Reconciler& reconciler, std::function<void()> on_failure)
    : reconciler_(reconciler),
      on_failure_(std::move(on_failure)),
      thread_([this](const std::stop_token& stop) { work(stop); }) {}

// Updates that arrive while a batch is being stored are merged into the next batch.
void ReportWriter::post(const TopologyPtr& topology, AgentUpdate update) {
  if (update.lanes.empty() && update.reports.empty()) return;
  const std::lock_guard lock(mutex_);
  if (batches_.empty() || batches_.back().topology != topology) batches_.push_back({topology});
  std::ranges::move(update.lanes, std::back_inserter(batches_.back().lanes));
  std::ranges::move(update.reports, std::back_inserter(batches_.back().reports));
  posted_.notify_one();
}

void ReportWriter::work(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (posted_.wait(lock, stop, [this] { return !batches_.empty(); }) && !stop.stop_requested()) {
    const Batch batch = std::move(batches_.front());
    batches_.pop_front();
    lock.unlock();
    if (!store(batch)) {
      on_failure_();
      return;
    }
    lock.lock();
  }
}

bool ReportWriter::store(const Batch& batch) {
  try {
    return reconciler_.store_update(batch.topology, batch.lanes, batch.reports).has_value();
  } catch (const std::exception& error) {
    log::error("cannot take an agent's message: {}", error.what());
    return false;
  }
}

}  // namespace hydrant
