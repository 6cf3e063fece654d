// The two threads that keep a controller going in real time: one holds the lead, and one
// reconciles. They are apart so that a long restoration cannot cost the lead.
#pragma once

#include <thread>

#include "controller/service/controller.hpp"

namespace hydrant {

class Upkeep {
 public:
  explicit Upkeep(Controller& controller);
  ~Upkeep();  // also ends every wait on the journal

 private:
  void keep_up();
  void reconcile();

  Controller& controller_;
  std::jthread keeper_;
  std::jthread reconciler_;
};

// Logs each event, and each change of leadership.
void log_changes(Journal& journal, bool with_resizes);

}  // namespace hydrant
