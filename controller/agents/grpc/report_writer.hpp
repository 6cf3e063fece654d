// A thread that stores one agent's findings in order, so that its stream is read while they wait.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "controller/service/reconciler.hpp"

namespace hydrant {

class ReportWriter {
 public:
  // After `on_failure` nothing more is stored. The stream must then end, as only the next one
  // brings everything again. What has not begun when the writer is destroyed is dropped.
  ReportWriter(Reconciler& reconciler, std::function<void()> on_failure);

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
