// An exponential backoff for an operation that keeps failing.
#pragma once

#include <algorithm>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// Tells its owner when to pause. A single failure causes no pause. Each further failure within
// `repeat_window` of the last one doubles the pause, from `shortest` up to `longest`.
class Backoff {
 public:
  void note_failure(Instant now) {
    const bool is_repeat = now - last_failure_ < repeat_window;
    pause_ = is_repeat ? std::clamp(2 * pause_, shortest, longest) : std::chrono::seconds();
    last_failure_ = now;
  }

  // If the clock is set back to before the last failure, the pause ends.
  [[nodiscard]] bool is_pausing(Instant now) const {
    return now >= last_failure_ && now < last_failure_ + pause_;
  }

 private:
  static constexpr std::chrono::seconds shortest{1};
  static constexpr std::chrono::seconds longest{8};
  static constexpr std::chrono::seconds repeat_window{20};

  Instant last_failure_;
  std::chrono::seconds pause_{};
};

}  // namespace hydrant
