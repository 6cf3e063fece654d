// The threads that keep a controller going in real time: one holds the lead, one reconciles, and
// one lowers silent hoses. They are apart so that a long restoration cannot cost the lead, and so
// that many hoses that time out together cannot delay a restoration.
#pragma once

#include <thread>

#include "controller/controller.hpp"

namespace hydrant {

class BackgroundTasks {
 public:
  explicit BackgroundTasks(Controller& controller);
  ~BackgroundTasks();  // also ends every wait on the journal

 private:
  void sync_with_store();
  void reconcile();
  void expire_hoses();

  Controller& controller_;
  std::jthread store_thread_;
  std::jthread reconciler_thread_;
  std::jthread hose_timeout_thread_;
};

// Logs each event, and each change of leadership. It does so under the journal's lock, so call
// `log::start_queue` first.
void log_changes(StateManager& state_manager, bool with_resizes);

}  // namespace hydrant
