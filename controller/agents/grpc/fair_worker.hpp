// A worker thread with fair queueing among the senders of its tasks.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>

namespace hydrant {

// Runs tasks on one thread. Each sender has its own queue, and the queues are served round-robin,
// so a sender with many tasks delays the others only a little. Tasks that have not started when the
// worker is destroyed are dropped.
class FairWorker {
 public:
  using Task = std::function<void()>;

  FairWorker() : thread_([this](const std::stop_token& stop) { work(stop); }) {}

  // Queues a task behind the sender's earlier ones. The task is silently dropped if the sender's
  // queue is full, or if too many tasks are waiting in all.
  void post(const std::string& sender, Task task);

 private:
  void work(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any posted_;
  // Each sender's waiting tasks. A queue is erased when it becomes empty.
  std::map<std::string, std::deque<Task>> queues_;
  std::size_t waiting_ = 0;  // the number of tasks in all queues
  std::jthread thread_;
};

}  // namespace hydrant
