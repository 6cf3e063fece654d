#include "support/stop_signal.hpp"

#include <pthread.h>

namespace hydrant {

StopSignal::StopSignal() {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGINT);
  sigaddset(&signals_, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  // A write to a peer that has hung up should fail with an error, and not end the process.
  signal(SIGPIPE, SIG_IGN);
}

void StopSignal::wait() const {
  int received = 0;
  sigwait(&signals_, &received);
}

bool StopSignal::wait_for(std::chrono::milliseconds time) const {
  const timespec timeout{time.count() / 1000, time.count() % 1000 * 1'000'000};
  return sigtimedwait(&signals_, nullptr, &timeout) > 0;
}

}  // namespace hydrant
