// Issues and revokes API tokens. Both functions return once the change is stored.
#pragma once

#include "controller/state/state_manager.hpp"

namespace hydrant {

// The name that events show for the admin token with which the controller was started. That token
// is not stored in the database.
inline constexpr const char* admin_name = "admin";

ChangeResult<> issue_token(StateManager& state_manager, const std::string& actor,
                           const Token& token);
ChangeResult<> revoke_token(StateManager& state_manager, const std::string& actor,
                            const std::string& name);

}  // namespace hydrant
