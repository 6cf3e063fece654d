// A store in memory that can fail as a database does.
#pragma once

#include "controller/store/memory_store.hpp"

namespace hydrant {

// This store encodes its data as a backup and decodes it again before returning it. A restarted
// controller therefore knows only what would really have been stored.
class SimulatedStore : public MemoryStore {
 public:
  enum class Health {
    healthy,
    unavailable,  // every claim and every write fails
    in_doubt,     // the next write is stored but reported as failed; then the store is healthy
  };

  Result<Leadership> claim() override;
  Result<ChangeSet> read() override;
  Result<> write(const ChangeSet& changes, Term term) override;

  void set_health(Health health) { health_ = health; }

 private:
  Health health_ = Health::healthy;
};

}  // namespace hydrant
