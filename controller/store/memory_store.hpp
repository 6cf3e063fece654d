// A store that lasts as long as the process, for replays and simulations.
#pragma once

#include "controller/store/store.hpp"

namespace hydrant {

class MemoryStore : public Store {
 public:
  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

  // As when the leader dies.
  void end_term() { ++epoch_; }

 private:
  std::uint64_t epoch_ = 1;
  ChangeSet contents_{.is_whole = true, .backbone = Backbone(), .conditions = Conditions()};
};

}  // namespace hydrant
