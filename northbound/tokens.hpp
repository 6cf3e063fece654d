// Issuing and revoking tokens. Each returns once it is durable.
#pragma once

#include "controller/state/journal.hpp"

namespace hydrant {

// The actor of the controller's own admin token, which is not stored.
inline constexpr const char* admin_name = "admin";

Answer<> issue_token(Journal& journal, const std::string& actor, const Token& token);
Answer<> revoke_token(Journal& journal, const std::string& actor, const std::string& name);

}  // namespace hydrant
