// Creates and compares bearer tokens.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hydrant {

// Returns 256 random bits in hexadecimal.
std::string new_token();

// Returns the SHA-256 digest in hexadecimal.
std::string digest_of(std::string_view bytes);

// Returns what follows "Bearer " in the value of an Authorization header, or nothing if the header
// uses another scheme.
std::optional<std::string_view> bearer_token(std::string_view authorization);

// Returns whether the value of an Authorization header is "Bearer " followed by this token. It
// compares digests, so its running time reveals nothing about the token.
bool has_bearer_token(std::string_view authorization, std::string_view token);

}  // namespace hydrant
