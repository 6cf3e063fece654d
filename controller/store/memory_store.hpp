// A store in memory, for replays, simulations and tests.
#pragma once

#include "controller/store/store.hpp"

namespace hydrant {

// Keeps the state for as long as the object exists. `claim` always grants the lead, and `read`
// always returns the full state.
class MemoryStore : public Store {
 public:
  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

  // Makes the next `claim` start a new term, as happens after a failover.
  void end_term() { ++epoch_; }

 private:
  std::uint64_t epoch_ = 1;
  ChangeSet contents_{.is_full_state = true, .backbone = Backbone(), .conditions = Conditions()};
};

}  // namespace hydrant
