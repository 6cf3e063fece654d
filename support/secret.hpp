// Making and comparing tokens.
#pragma once

#include <string>
#include <string_view>

namespace hydrant {

// 256 random bits, in hexadecimal.
std::string new_token();

// SHA-256, in hexadecimal.
std::string digest_of(std::string_view bytes);

// Whether the value of an Authorization header is "Bearer " and this token. The time that it takes
// tells nothing of the token.
bool bears_token(std::string_view authorization, std::string_view token);

}  // namespace hydrant
