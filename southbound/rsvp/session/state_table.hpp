// A hash table whose keys are StateKeys.
#pragma once

#include "southbound/rsvp/session/state_key.hpp"
#include "southbound/rsvp/session/table.hpp"

namespace hydrant::session {

// Hashes a StateKey, ignoring its kind and piece. A Path and all pieces of its Resv thus have the
// same hash, which lets `resvs_of` find the pieces without a second index. The salt keeps a
// neighbour from choosing keys that collide.
struct StateKeyHash {
  std::uint64_t salt = 0;

  std::size_t operator()(const StateKey& key) const noexcept {
    return mix_bits(mix_bits(key.high ^ salt) + key.low);
  }
};

template <typename T>
using StateTable = Table<StateKey, T, StateKeyHash>;

// Returns the entries of all pieces of the Resv that answers `path`.
template <typename T>
auto resvs_of(const StateKey& path, const StateTable<T>& table) {
  return table.find_same_hash(path, [&path](const StateKey& key) {
    return key == StateKey{path.high, path.low, StateKey::Kind::resv, key.piece};
  });
}

}  // namespace hydrant::session
