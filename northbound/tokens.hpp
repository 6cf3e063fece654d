// Issues and revokes API tokens. Both functions return once the change is stored.
#pragma once

#include "controller/state/state_manager.hpp"

namespace hydrant {

// The name under which the controller's own admin token appears in events. That token is not
// stored.
inline constexpr const char* admin_name = "admin";

ChangeResult<> issue_token(StateManager& state_manager, const std::string& actor,
                           const Token& token);
ChangeResult<> revoke_token(StateManager& state_manager, const std::string& actor,
                            const std::string& name);

}  // namespace hydrant
