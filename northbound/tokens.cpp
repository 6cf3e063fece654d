#include "northbound/tokens.hpp"

#include <algorithm>

namespace hydrant {
namespace {

constexpr std::size_t most_tokens = 10'000;

// These names are reserved. In the event log, a token with one of them could be mistaken for the
// built-in actor of that name.
constexpr std::array<std::string_view, 3> built_in_actors{admin_name, "controller", "network"};

}  // namespace

ChangeResult<> issue_token(StateManager& state_manager, const std::string& actor,
                           const Token& token) {
  const auto issue = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    Tokens tokens = inventory.tokens();
    if (std::ranges::count(built_in_actors, token.name) > 0 ||
        std::ranges::count(tokens, token.name, &Token::name) > 0) {
      return fail(ErrorKind::conflict, "the name '{}' is taken", token.name);
    }
    if (tokens.size() >= most_tokens) {
      return fail(ErrorKind::too_large, "there may be at most {} tokens", most_tokens);
    }
    tokens.push_back(token);
    transaction.set_tokens(std::move(tokens));
    const std::string scope = token.customer.empty() ? "" : " for '" + token.customer + "'";
    transaction.add_event(
        {.kind = "token.created",
         .message = fmt::format("token '{}' is {}{}", token.name, token.role, scope)});
    return {};
  };
  return state_manager.commit({actor, issue});
}

ChangeResult<> revoke_token(StateManager& state_manager, const std::string& actor,
                            const std::string& name) {
  const auto revoke = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    Tokens tokens = inventory.tokens();
    if (std::erase_if(tokens, [&](const Token& token) { return token.name == name; }) == 0) {
      return fail(ErrorKind::not_found, "there is no token '{}'", name);
    }
    transaction.set_tokens(std::move(tokens));
    transaction.add_event(
        {.kind = "token.revoked", .message = fmt::format("token '{}' is revoked", name)});
    return {};
  };
  return state_manager.commit({actor, revoke});
}

}  // namespace hydrant
