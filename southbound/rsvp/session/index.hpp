// Finds entries by a hash, in one flat array. It does not own them.
//
// A router holds far more state than any cache, so a look-up costs what it reads from memory: here
// one line, and then only the entry that matches. Growing reads no entry at all. Abseil's tables
// come close, but their order differs from run to run, and a seeded simulation must repeat.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace hydrant::session {

template <typename Entry>
class Index {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  // The first with this hash for which `matches` holds, or null.
  Entry* find(std::uint32_t hash, auto matches) const {
    if (size_ == 0) return nullptr;
    for (std::size_t at = home(hash); slots_[at].entry != nullptr; at = after(at)) {
      if (slots_[at].hash == hash && matches(*slots_[at].entry)) return slots_[at].entry;
    }
    return nullptr;
  }

  void insert(std::uint32_t hash, Entry& entry) {
    if (4 * ++size_ > 3 * slots_.size()) resize(std::max(least_slots, 2 * slots_.size()));
    place({&entry, hash});
  }

  // The entry must be there, under this hash.
  void erase(std::uint32_t hash, const Entry& entry) {
    std::size_t gap = home(hash);
    while (slots_[gap].entry != &entry) gap = after(gap);
    // Knuth's algorithm R: what had to pass the gap moves back into it.
    for (std::size_t at = after(gap); slots_[at].entry != nullptr; at = after(at)) {
      if (distance(home(slots_[at].hash), at) < distance(gap, at)) continue;
      slots_[gap] = slots_[at];
      gap = at;
    }
    slots_[gap] = {};
    if (8 * --size_ < slots_.size() && slots_.size() > least_slots) resize(slots_.size() / 2);
  }

  // A list of its own, so that the index may change while it is walked.
  [[nodiscard]] std::vector<Entry*> entries() const {
    std::vector<Entry*> entries;
    entries.reserve(size_);
    for (const Slot& slot : slots_) {
      if (Entry* entry = slot.entry) entries.push_back(entry);
    }
    return entries;
  }

 private:
  struct [[gnu::packed]] Slot {
    Entry* entry = nullptr;
    std::uint32_t hash = 0;
  };

  static constexpr std::size_t least_slots = 8;

  [[nodiscard]] std::size_t home(std::size_t hash) const { return hash & (slots_.size() - 1); }
  [[nodiscard]] std::size_t after(std::size_t at) const { return home(at + 1); }
  [[nodiscard]] std::size_t distance(std::size_t from, std::size_t to) const {
    return home(to - from);
  }

  void place(Slot slot) {
    std::size_t at = home(slot.hash);
    while (slots_[at].entry != nullptr) at = after(at);
    slots_[at] = slot;
  }

  void resize(std::size_t count) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(count))) {
      if (slot.entry != nullptr) place(slot);
    }
  }

  std::vector<Slot> slots_;  // a power of two of them, of which some are always free
  std::size_t size_ = 0;
};

}  // namespace hydrant::session
