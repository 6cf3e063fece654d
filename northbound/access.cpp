#include "northbound/access.hpp"

#include <algorithm>

#include "northbound/tokens.hpp"
#include "support/secret.hpp"

namespace hydrant::api {
namespace {

constexpr std::array<std::string_view, 4> role_names{"viewer", "operator", "admin", "agent"};

bool includes_role(Role held, Role needed) {
  if (held == Role::admin) return true;
  return held == needed || (held == Role::operator_ && needed == Role::viewer);
}

}  // namespace

std::string_view name_of(Role role) {
  return role_names.at(static_cast<std::size_t>(role));
}

std::optional<Role> role_named(std::string_view name) {
  const auto* found = std::ranges::find(role_names, name);
  if (found == role_names.end()) return std::nullopt;
  return static_cast<Role>(found - role_names.begin());
}

Result<> Principal::meets(Requirement requirement) const {
  if (requirement.role && !includes_role(role, *requirement.role)) {
    return fail(ErrorKind::forbidden, "this takes the role {}, and the token has the role {}",
                name_of(*requirement.role), name_of(role));
  }
  if (requirement.is_network_wide && !caller.customer.empty()) {
    return fail(ErrorKind::forbidden, "this token reaches only the VPNs of one customer");
  }
  return {};
}

Access::Access(const StateManager& state_manager, std::string_view admin_token)
    : state_manager_(state_manager), admin_digest_(digest_of(admin_token)) {}

// Only digests are compared, so the time that a comparison takes reveals nothing about a token.
std::optional<Principal> Access::identify(std::string_view authorization) const {
  const std::optional<std::string_view> secret = bearer_token(authorization);
  if (!secret) return std::nullopt;
  const std::string digest = digest_of(*secret);
  if (digest == admin_digest_) return Principal{{admin_name}, Role::admin};

  return state_manager_.read([&](const CommittedState& committed) -> std::optional<Principal> {
    const Tokens& tokens = committed.inventory.tokens();
    const auto token = std::ranges::find(tokens, digest, &Token::digest);
    if (token == tokens.end() || !role_named(token->role)) return std::nullopt;
    return Principal{{token->name, token->customer}, *role_named(token->role)};
  });
}

}  // namespace hydrant::api
