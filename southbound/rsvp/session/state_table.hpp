// What is held under each Name. A Path and the pieces of its Resv have one hash, so that one can be
// found from the other with no further index.
#pragma once

#include "southbound/rsvp/session/state_key.hpp"
#include "southbound/rsvp/session/table.hpp"

namespace hydrant::session {

// The salt keeps a neighbour from choosing names that all fall in one place.
struct StateKeyHash {
  std::uint64_t salt = 0;

  std::size_t operator()(const StateKey& key) const noexcept {
    return mix_bits(mix_bits(key.high ^ salt) + key.low);
  }
};

template <typename T>
using StateTable = Table<StateKey, T, StateKeyHash>;

// The entries of each piece of the Resv that answers a Path.
template <typename T>
auto resvs_of(const StateKey& path, const StateTable<T>& table) {
  return table.find_same_hash(path, [&path](const StateKey& key) {
    return key == StateKey{path.high, path.low, StateKey::Kind::resv, key.piece};
  });
}

}  // namespace hydrant::session
