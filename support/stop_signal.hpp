// SIGTERM and Ctrl-C, as something that a server's main thread waits for.
#pragma once

#include <chrono>

#include <signal.h>

namespace hydrant {

class StopSignal {
 public:
  // Make it before any thread starts: they inherit the mask that keeps the signals for `wait`.
  StopSignal();

  void wait() const;
  // Whether a signal came within this time.
  [[nodiscard]] bool wait_for(std::chrono::milliseconds time) const;

 private:
  sigset_t signals_{};
};

}  // namespace hydrant
