// Issuing and revoking tokens. Each returns once it is durable.
#pragma once

#include "controller/state/state_manager.hpp"

namespace hydrant {

// The actor of the controller's own admin token, which is not stored.
inline constexpr const char* admin_name = "admin";

ChangeResult<> issue_token(StateManager& state_manager, const std::string& actor,
                           const Token& token);
ChangeResult<> revoke_token(StateManager& state_manager, const std::string& actor,
                            const std::string& name);

}  // namespace hydrant
