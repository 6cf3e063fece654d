// Hash functions for the values that identify RSVP state.
#pragma once

#include <cstring>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::extensions {

// Returns `hash` with one more word mixed into it.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15;
  return hash ^ (hash >> 32);
}

inline std::uint64_t hash_of(const IpAddress& address) {
  std::uint64_t words[2] = {};
  if (address.is_v6()) {
    std::memcpy(words, address.bytes().data(), 16);
  } else {
    std::memcpy(words, address.bytes().data(), 4);
  }
  return mix(mix(1, words[0]), words[1]);
}

inline std::uint64_t hash_of(const rsvp::Session& session) {
  return mix(mix(hash_of(session.destination), session.tunnel_id),
             hash_of(session.extended_tunnel_id));
}

inline std::uint64_t hash_of(const rsvp::Sender& sender) {
  const std::uint64_t ids = std::uint64_t{sender.sub_group} << 32U |
                            std::uint64_t{sender.hose.value()} << 16U | sender.lsp.value();
  return mix(hash_of(sender.address), ids);
}

// The hasher for a container whose key type has a `hash_of` function, declared either in this file
// or beside the key type.
struct Hash {
  std::size_t operator()(const auto& value) const { return hash_of(value); }
};

}  // namespace hydrant::extensions
