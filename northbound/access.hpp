// Authentication and authorisation for the REST API and for agents.
#pragma once

#include <optional>
#include <string>

#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant::api {

// An admin may do everything, and an operator may do all that a viewer may. The role `agent` allows
// only attaching as an agent.
enum class Role { viewer, operator_, admin, agent };

// Converts to and from the public names "viewer", "operator", "admin" and "agent".
std::string_view name_of(Role role);
std::optional<Role> role_named(std::string_view name);

// What a route requires of its caller.
struct Requirement {
  // The caller needs this role, or one that includes it. If it is unset, any valid token will do.
  std::optional<Role> role;
  // True if the route shows or changes more than one customer's VPNs, and is therefore closed to a
  // customer's token.
  bool is_network_wide = false;
};

// A caller whose token is valid.
struct Principal {
  Caller caller;
  Role role;

  // Fails with `forbidden` unless the principal meets the requirement.
  [[nodiscard]] Result<> meets(Requirement requirement) const;
};

// Identifies callers by their bearer tokens. It knows the admin token that the controller was
// started with. It looks up every other token in the committed state on each call, so revoking a
// token takes effect at once.
class Access {
 public:
  Access(const StateManager& state_manager, std::string_view admin_token);

  // Returns the principal for the value of an Authorization header, or nothing if the token is
  // missing or unknown.
  [[nodiscard]] std::optional<Principal> identify(std::string_view authorization) const;

 private:
  const StateManager& state_manager_;
  std::string admin_digest_;
};

}  // namespace hydrant::api
