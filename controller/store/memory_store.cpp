#include "controller/store/memory_store.hpp"

namespace hydrant {

Result<Leadership> MemoryStore::claim() {
  return Leadership{.term = Term{.epoch = epoch_}};
}

Result<ChangeSet> MemoryStore::read() {
  return contents_;
}

Result<> MemoryStore::write(const ChangeSet& changes, Term /*term*/) {
  contents_.add(changes);
  for (const auto& [id, record] : changes.vpns) {
    if (!record) contents_.vpns.erase(id);
  }
  if (const auto& retention_cutoff = changes.retention_cutoff) {
    std::erase_if(contents_.events,
                  [&](const Event& e) { return e.id < retention_cutoff->first_event; });
    std::erase_if(contents_.receipts, [&](const IdempotencyReceipt& r) {
      return r.time < retention_cutoff->first_receipt;
    });
  }
  return {};
}

}  // namespace hydrant
