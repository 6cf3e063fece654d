// Detects that the whole process was suspended, as under SIGSTOP or on a paused virtual machine.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace hydrant {

// Runs a thread that looks at the clock at short intervals. A long gap between two looks means that
// the whole process stood still. Another thread that is merely busy for a long time causes no gap.
class FreezeDetector {
 public:
  explicit FreezeDetector(std::chrono::milliseconds shortest_freeze);

  // Returns whether the process has been frozen since the last call. It looks at the clock itself,
  // so the answer is right even if the detector's thread has not run since the process resumed.
  [[nodiscard]] bool was_frozen();

 private:
  using Clock = std::chrono::steady_clock;

  // Records that the process is running, and whether there was a gap. The mutex must be held.
  void note_running();

  const std::chrono::milliseconds shortest_freeze_;
  std::mutex mutex_;
  std::condition_variable_any stopped_;
  Clock::time_point last_running_ = Clock::now();
  bool was_frozen_ = false;
  std::jthread thread_;
};

}  // namespace hydrant
