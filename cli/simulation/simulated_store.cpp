#include "cli/simulation/simulated_store.hpp"

#include "controller/store/encoding.hpp"

namespace hydrant {

Result<Leadership> SimulatedStore::claim() {
  if (health_ == Health::unavailable) return fail(ErrorKind::unavailable, "the database is away");
  return MemoryStore::claim();
}

Result<ChangeSet> SimulatedStore::read() {
  return MemoryStore::read().map(
      [](const ChangeSet& kept) { return stored::decode_everything(stored::encode(kept)); });
}

Result<> SimulatedStore::write(const ChangeSet& changes, Term term) {
  if (health_ == Health::healthy) return MemoryStore::write(changes, term);
  if (health_ == Health::in_doubt) {
    std::ignore = MemoryStore::write(changes, term);
    health_ = Health::healthy;
  }
  end_term();
  return fail(ErrorKind::unavailable, "the connection to the database is lost");
}

}  // namespace hydrant
