// Lets a server's main thread wait for SIGTERM or Ctrl-C.
#pragma once

#include <chrono>

#include <signal.h>

namespace hydrant {

// Blocks SIGINT and SIGTERM, so that they stay pending until `wait` or `wait_for` takes them and
// the server can shut down in order. It also makes the process ignore SIGPIPE.
class StopSignal {
 public:
  // Construct it before any other thread starts, so that all threads inherit the signal mask.
  StopSignal();

  void wait() const;
  // Returns whether a signal arrived within this time.
  [[nodiscard]] bool wait_for(std::chrono::milliseconds time) const;

 private:
  sigset_t signals_{};
};

}  // namespace hydrant
