// Making and comparing tokens.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hydrant {

// 256 random bits, in hexadecimal.
std::string new_token();

// SHA-256, in hexadecimal.
std::string digest_of(std::string_view bytes);

// What follows "Bearer " in the value of an Authorization header.
std::optional<std::string_view> bearer_token(std::string_view authorization);

// Whether the value of an Authorization header is "Bearer " and this token. The time that it takes
// tells nothing of the token.
bool bears_token(std::string_view authorization, std::string_view token);

}  // namespace hydrant
