// Who is calling, and what they may do.
#pragma once

#include <optional>
#include <string>

#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant::api {

enum class Role { viewer, operator_, admin, agent };

// The public names: "viewer", "operator", "admin", "agent".
std::string_view name_of(Role role);
std::optional<Role> role_named(std::string_view name);

// What a route asks of its caller.
struct Requirement {
  std::optional<Role> role;  // this one, or one above it; with none, any token will do
  // It shows or changes more than one customer's VPNs, so it is closed to a customer's token.
  bool is_network_wide = false;
};

struct Principal {
  Caller caller;
  Role role;

  [[nodiscard]] Result<> meets(Requirement requirement) const;
};

class Access {
 public:
  Access(const StateManager& state_manager, std::string_view admin_token);

  // From the value of an Authorization header.
  [[nodiscard]] std::optional<Principal> identify(std::string_view authorization) const;

 private:
  const StateManager& state_manager_;
  std::string admin_digest_;
};

}  // namespace hydrant::api
