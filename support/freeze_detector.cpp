#include "support/freeze_detector.hpp"

#include <utility>

namespace hydrant {

FreezeDetector::FreezeDetector(std::chrono::milliseconds shortest_freeze)
    : shortest_freeze_(shortest_freeze), thread_([this](const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (!stop.stop_requested()) {
          note_running();
          stopped_.wait_for(lock, stop, shortest_freeze_ / 8, [] { return false; });
        }
      }) {}

void FreezeDetector::note_running() {
  const Clock::time_point now = Clock::now();
  if (now - last_running_ >= shortest_freeze_) was_frozen_ = true;
  last_running_ = now;
}

bool FreezeDetector::was_frozen() {
  const std::lock_guard lock(mutex_);
  note_running();
  return std::exchange(was_frozen_, false);
}

}  // namespace hydrant
