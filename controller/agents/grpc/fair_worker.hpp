// A thread that serves many senders in turn, so that one with much to ask delays the others little.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>

namespace hydrant {

class FairWorker {
 public:
  using Task = std::function<void()>;

  // What has not begun when the worker is destroyed is dropped.
  FairWorker() : thread_([this](const std::stop_token& stop) { work(stop); }) {}

  // A sender's tasks run in order. One that would have too many before it is dropped.
  void post(const std::string& sender, Task task);

 private:
  void work(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::map<std::string, std::deque<Task>> queues_;  // none is empty
  std::size_t waiting_ = 0;
  std::jthread thread_;
};

}  // namespace hydrant
