// The threads that run a controller in real time, and the logging of its events.
#pragma once

#include <thread>

#include "controller/controller.hpp"

namespace hydrant {

// Runs three threads for as long as it exists. One keeps the lead and syncs with the store, one
// runs the reconciler, and one lowers the dynamic hoses that have timed out. The threads are
// separate so that a long restoration cannot delay the renewal of the lead, and a burst of timeouts
// cannot delay a restoration.
class BackgroundTasks {
 public:
  explicit BackgroundTasks(Controller& controller);
  ~BackgroundTasks();  // also ends every wait on the state manager

 private:
  void sync_with_store();
  void reconcile();
  void expire_hoses();

  Controller& controller_;
  std::jthread store_thread_;
  std::jthread reconciler_thread_;
  std::jthread hose_timeout_thread_;
};

// Logs each event and each change of leadership from here on. Resizes of dynamic hoses are logged
// only if `with_resizes` is set. The logging happens under the state manager's lock, so call
// `log::start_queue` first, to keep a slow log from delaying commits.
void log_changes(StateManager& state_manager, bool with_resizes);

}  // namespace hydrant
