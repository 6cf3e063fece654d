// A hash map for state that comes in millions of entries.
#pragma once

#include <tuple>

#include "southbound/rsvp/session/index.hpp"

namespace hydrant::session {

// Owns its entries and finds them through an Index. An entry keeps its address until it is erased,
// so callers may hold pointers to it. The order of `entries` is the same in every run.
template <typename Key, typename T, typename Hash>
class Table {
 public:
  using Entry = std::pair<const Key, T>;

  explicit Table(Hash hash = {}) : hash_(hash) {}
  Table(Table&& other) noexcept : index_(std::exchange(other.index_, {})), hash_(other.hash_) {}
  Table& operator=(Table&& other) noexcept {
    std::swap(index_, other.index_);
    std::swap(hash_, other.hash_);
    return *this;
  }
  ~Table() {
    for (const Entry* entry : index_.entries()) delete entry;
  }

  [[nodiscard]] std::size_t size() const { return index_.size(); }
  [[nodiscard]] bool empty() const { return size() == 0; }

  // Returns the key's entry, or null.
  [[nodiscard]] Entry* find(const Key& key) const {
    return index_.find(hash_(key), [&key](const Entry& entry) { return entry.first == key; });
  }
  [[nodiscard]] bool contains(const Key& key) const { return find(key) != nullptr; }

  // Returns the entries that have the same hash as `key`, and whose own key satisfies `matches`.
  std::vector<Entry*> find_same_hash(const Key& key, auto matches) const {
    std::vector<Entry*> found;
    index_.find(hash_(key), [&](Entry& entry) {
      if (matches(entry.first)) found.push_back(&entry);
      return false;
    });
    return found;
  }

  // Returns the key's entry, and whether it had to be inserted with a default value.
  std::pair<Entry&, bool> find_or_insert(const Key& key) {
    const std::uint32_t hash = hash_(key);
    Entry* entry = index_.find(hash, [&key](const Entry& known) { return known.first == key; });
    if (entry != nullptr) return {*entry, false};
    entry = new Entry(std::piecewise_construct, std::tie(key), std::tuple());
    index_.insert(hash, *entry);
    return {*entry, true};
  }
  T& operator[](const Key& key) { return find_or_insert(key).first.second; }

  void erase(const Entry& entry) {
    index_.erase(hash_(entry.first), entry);
    delete &entry;
  }

  // Returns all entries. The caller may erase each one as it reaches it.
  [[nodiscard]] std::vector<Entry*> entries() const { return index_.entries(); }

 private:
  Index<Entry> index_;
  [[no_unique_address]] Hash hash_;
};

}  // namespace hydrant::session
