// A store in memory that can fail as a database does. What it gives back has been through the
// encoding of a backup, so that a restarted controller knows only what is really stored.
#pragma once

#include "controller/store/memory_store.hpp"

namespace hydrant {

class SimulatedStore : public MemoryStore {
 public:
  enum class Health {
    well,
    away,      // every call fails
    in_doubt,  // the next write is stored and reported as failed, and then it is well
  };

  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

  void set_health(Health health) { health_ = health; }

 private:
  Health health_ = Health::well;
};

}  // namespace hydrant
