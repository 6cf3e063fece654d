// Stores an agent's reports and lane states in the background.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "controller/service/reconciler.hpp"

namespace hydrant {

// A thread that passes one agent's updates to the reconciler in order, so that the agent's stream
// can be read while the updates wait for the database. Updates that are still queued when the
// writer is destroyed are dropped.
class ReportWriter {
 public:
  // If a batch cannot be stored, the writer calls `on_failure` and stores nothing more. The
  // callback must end the stream, so that the agent reconnects and sends its whole state again.
  ReportWriter(Reconciler& reconciler, std::function<void()> on_failure);

  // Queues the reports and lane states of an update, whose numbers refer to `topology`.
  void post(const TopologyPtr& topology, AgentUpdate update);

 private:
  struct Batch {
    TopologyPtr topology;
    std::vector<LaneState> lanes;
    std::vector<Report> reports;
  };

  void work(const std::stop_token& stop);
  bool store(const Batch& batch);

  Reconciler& reconciler_;
  std::function<void()> on_failure_;
  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::deque<Batch> batches_;
  std::jthread thread_;
};

}  // namespace hydrant
