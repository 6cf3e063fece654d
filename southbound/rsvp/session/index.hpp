// A hash index over entries that are stored elsewhere.
//
// It is written by hand because library hash tables measured worse. In the benchmark lsp_rate,
// std::unordered_map took 45 % more user time, Abseil's flat table 8 % more, and tsl::robin_set 5 %
// more with 7 % more memory. Abseil's order also differs from run to run, which a seeded simulation
// cannot allow. Once some 8,200 keys have one hash, tsl::robin_set grows until memory runs out.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace hydrant::session {

// An open-addressing table with linear probing, which holds a pointer and a 32-bit hash for each
// entry. Several entries may have the same hash. A look-up reads only the entries whose hash
// matches, and resizing the table reads no entries. That saves cache misses, because a router's
// state is far larger than the processor's cache.
template <typename Entry>
class Index {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  // Returns the first entry with this hash for which `matches` is true, or null.
  Entry* find(std::uint32_t hash, auto matches) const {
    if (size_ == 0) return nullptr;
    for (std::size_t at = home(hash); slots_[at].entry != nullptr; at = after(at)) {
      if (slots_[at].hash == hash && matches(*slots_[at].entry)) return slots_[at].entry;
    }
    return nullptr;
  }

  void insert(std::uint32_t hash, Entry& entry) {
    ++size_;
    if (4 * size_ > 3 * slots_.size()) resize(std::max(least_slots, 2 * slots_.size()));
    place({&entry, hash});
  }

  // The entry must be in the index, under this hash.
  void erase(std::uint32_t hash, const Entry& entry) {
    std::size_t gap = home(hash);
    while (slots_[gap].entry != &entry) gap = after(gap);
    // Knuth's algorithm R: each later entry whose probe passed over the gap moves back into it.
    for (std::size_t at = after(gap); slots_[at].entry != nullptr; at = after(at)) {
      if (distance(home(slots_[at].hash), at) < distance(gap, at)) continue;
      slots_[gap] = slots_[at];
      gap = at;
    }
    slots_[gap] = {};
    --size_;
    if (8 * size_ < slots_.size() && slots_.size() > least_slots) resize(slots_.size() / 2);
  }

  // Returns a copy of the list of entries, so the caller may change the index while iterating.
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
    const std::vector<Slot> old_slots = std::exchange(slots_, std::vector<Slot>(count));
    for (const Slot& slot : old_slots) {
      if (slot.entry != nullptr) place(slot);
    }
  }

  std::vector<Slot> slots_;  // the size is a power of two, and some slots are always free
  std::size_t size_ = 0;
};

}  // namespace hydrant::session
