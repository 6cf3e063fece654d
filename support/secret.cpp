#include "support/secret.hpp"

#include <array>
#include <stdexcept>

#include <fmt/format.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <strings.h>

namespace hydrant {

std::string new_token() {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1) {
    throw std::runtime_error("the system has no random numbers to make a token from");
  }
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string digest_of(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::optional<std::string_view> bearer_token(std::string_view authorization) {
  constexpr std::string_view scheme = "bearer ";
  if (authorization.size() <= scheme.size() ||
      strncasecmp(authorization.data(), scheme.data(), scheme.size()) != 0) {
    return std::nullopt;
  }
  return authorization.substr(scheme.size());
}

bool has_bearer_token(std::string_view authorization, std::string_view token) {
  const std::optional<std::string_view> presented = bearer_token(authorization);
  return presented && digest_of(*presented) == digest_of(token);
}

}  // namespace hydrant
