// The secrets of INTEGRITY (RFC 2747). The first key signs, and any is accepted. To change keys,
// add the new one last on every speaker, then move it to the front, then take the old one out.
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
  [[nodiscard]] Bytes digest(ByteView message) const;
};

class Keys {
 public:
  // A line for each key: its number, `hmac-sha-256` or `hmac-md5`, and the secret. Lines that are
  // empty or start with # are skipped.
  static Result<std::shared_ptr<const Keys>> parse(std::string_view text);

  explicit Keys(Key only) : keys_{std::move(only)} {}

  [[nodiscard]] const Key& signing() const { return keys_.front(); }
  [[nodiscard]] const Key* find(std::uint64_t id) const;

 private:
  Keys() = default;

  std::vector<Key> keys_;
};

}  // namespace hydrant::session
