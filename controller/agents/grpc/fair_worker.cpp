#include "controller/agents/grpc/fair_worker.hpp"

#include "support/log.hpp"

namespace hydrant {

void FairWorker::post(const std::string& sender, Task task) {
  constexpr std::size_t most_tasks_per_sender = 32;
  constexpr std::size_t most_tasks = 65'536;
  const std::lock_guard lock(mutex_);
  if (waiting_ == most_tasks || queues_[sender].size() == most_tasks_per_sender) return;
  queues_[sender].push_back(std::move(task));
  ++waiting_;
  posted_.notify_one();
}

void FairWorker::work(const std::stop_token& stop) {
  std::string last;
  std::unique_lock lock(mutex_);
  while (posted_.wait(lock, stop, [this] { return waiting_ > 0; }) && !stop.stop_requested()) {
    auto next = queues_.upper_bound(last);
    if (next == queues_.end()) next = queues_.begin();
    last = next->first;
    const Task task = std::move(next->second.front());
    next->second.pop_front();
    if (next->second.empty()) queues_.erase(next);
    --waiting_;

    lock.unlock();
    try {
      task();
    } catch (const std::exception& error) {
      log::error("cannot serve a request: {}", error.what());
    }
    lock.lock();
  }
}

}  // namespace hydrant
