// What is held under each Name. A Path and the pieces of its Resv share a bucket, so that one can
// be found from the other with no index.
#pragma once

#include <unordered_map>

#include "southbound/session/subject.hpp"

namespace hydrant::session {

// The salt keeps a neighbour from choosing names that all fall in one bucket.
struct NameHash {
  std::uint64_t salt = 0;

  std::size_t operator()(const Name& name) const noexcept {
    return (name.high ^ salt) * (salt | 1) + name.low;
  }
};

template <typename T>
using NameTable = std::unordered_map<Name, T, NameHash>;

// The entries of each piece of the Resv that answers a Path.
template <typename T>
auto answers_to(const Name& path, NameTable<T>& table) {
  std::vector<typename NameTable<T>::pointer> found;
  const std::size_t bucket = table.bucket(path);
  for (auto at = table.begin(bucket); at != table.end(bucket); ++at) {
    const Name& name = at->first;
    if (name == Name{path.high, path.low, Name::Kind::resv, name.piece}) found.push_back(&*at);
  }
  return found;
}

}  // namespace hydrant::session
