// What is held under each Name. A Path and the pieces of its Resv have one hash, so that one can be
// found from the other with no further index.
#pragma once

#include "southbound/rsvp/session/subject.hpp"
#include "southbound/rsvp/session/table.hpp"

namespace hydrant::session {

// The salt keeps a neighbour from choosing names that all fall in one place.
struct NameHash {
  std::uint64_t salt = 0;

  std::size_t operator()(const Name& name) const noexcept {
    return scramble(scramble(name.high ^ salt) + name.low);
  }
};

template <typename T>
using NameTable = Table<Name, T, NameHash>;

// The entries of each piece of the Resv that answers a Path.
template <typename T>
auto answers_to(const Name& path, const NameTable<T>& table) {
  return table.find_like(path, [&path](const Name& name) {
    return name == Name{path.high, path.low, Name::Kind::resv, name.piece};
  });
}

}  // namespace hydrant::session
