// The keys for INTEGRITY objects (RFC 2747).
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "southbound/rsvp/codec/packet.hpp"
#include "support/error.hpp"

namespace hydrant::session {

struct Key {
  enum class Algorithm { hmac_md5, hmac_sha256 };

  std::uint64_t id = 1;  // 48 bits
  Algorithm algorithm = Algorithm::hmac_sha256;
  std::string secret;

  [[nodiscard]] std::size_t digest_size() const;
  // Returns the message's HMAC, or no bytes if OpenSSL refuses the algorithm.
  [[nodiscard]] Bytes digest(ByteView message) const;
};

// A speaker's keys. It signs with the first, and accepts any of them. To change keys without losing
// a message, take three steps, each on every speaker: add the new key last, move it to the front,
// and remove the old one.
class Keys {
 public:
  // Parses a key file. Each line has a key's number, `hmac-sha-256` or `hmac-md5`, and the secret.
  // Lines that are empty or start with # are skipped.
  static Result<std::shared_ptr<const Keys>> parse(std::string_view text);

  explicit Keys(Key only) : keys_{std::move(only)} {}

  [[nodiscard]] const Key& signing() const { return keys_.front(); }
  [[nodiscard]] const Key* find(std::uint64_t id) const;

 private:
  Keys() = default;

  std::vector<Key> keys_;
};

}  // namespace hydrant::session
