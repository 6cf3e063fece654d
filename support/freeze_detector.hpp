// Tells whether the whole process has stood still, as under SIGSTOP or on a paused virtual machine.
// A thread that is merely busy for a long time does not count.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace hydrant {

class FreezeDetector {
 public:
  explicit FreezeDetector(std::chrono::milliseconds shortest_freeze);

  // Whether that has happened since the last call. It is right from the moment of waking.
  [[nodiscard]] bool was_frozen();

 private:
  using Clock = std::chrono::steady_clock;

  void note_running();

  const std::chrono::milliseconds shortest_freeze_;
  std::mutex mutex_;
  std::condition_variable_any stopped_;
  Clock::time_point last_running_ = Clock::now();
  bool was_frozen_ = false;
  std::jthread thread_;
};

}  // namespace hydrant
