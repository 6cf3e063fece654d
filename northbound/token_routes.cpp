// The routes /tokens and /whoami, which manage API tokens and identify the caller.
#include <nlohmann/json.hpp>

#include "controller/formats/text/json_reader.hpp"
#include "northbound/route.hpp"
#include "northbound/tokens.hpp"
#include "northbound/views.hpp"
#include "support/secret.hpp"

namespace hydrant::api {
namespace {

Json identity_view(const std::string& name, std::string_view role, const std::string& customer) {
  Json view{{"name", name}, {"role", role}};
  if (!customer.empty()) view["customer"] = customer;
  return view;
}

Json token_view(const Token& token) {
  Json view = identity_view(token.name, token.role, token.customer);
  view["created"] = time_view(token.created);
  return view;
}

Token read_token(formats::Value root) {
  root.allow_fields({"name", "role", "customer"});
  Token token{.name = root.get("name").name(), .role = root.get("role").name()};
  const std::optional<Role> role = role_named(token.role);
  if (!role) {
    root.get("role").invalid("a role is viewer, operator, admin or agent, not '{}'", token.role);
  }
  if (const auto customer = root.find("customer")) {
    if (role != Role::viewer && role != Role::operator_) {
      customer->invalid("only a viewer or an operator can be confined to a customer");
    }
    token.customer = customer->name();
  }
  return token;
}

Reply who_am_i(const Call& call) {
  return json_response(
      identity_view(call.caller().name, name_of(call.principal.role), call.caller().customer));
}

Reply list_tokens(const Call& call) {
  Tokens tokens = call.controller.state_manager.read(
      [](const CommittedState& committed) { return committed.inventory.tokens(); });
  std::ranges::sort(tokens, {}, &Token::name);
  Json items = Json::array();
  for (const Token& token : tokens) items.push_back(token_view(token));
  return json_response({{"items", std::move(items)}});
}

Reply create_token(const Call& call) {
  Result<Token> token = read_json(call.request.body, read_token);
  if (!token) return pass_on(token);
  StateManager& state_manager = call.controller.state_manager;
  const std::string secret = new_token();
  token->digest = digest_of(secret);
  token->created = std::chrono::floor<std::chrono::milliseconds>(state_manager.now());
  return issue_token(state_manager, call.caller().name, *token).map([&] {
    Json view = token_view(*token);
    view["token"] = secret;
    return json_response(view, 201);
  });
}

Reply delete_token(const Call& call) {
  return revoke_token(call.controller.state_manager, call.caller().name, call.path_value()).map([] {
    return http::Response{.status = 204};
  });
}

}  // namespace

std::vector<Route> token_routes() {
  constexpr Requirement administers{Role::admin, true};
  return {
      {"GET", "/whoami", {}, who_am_i},
      {"GET", "/tokens", administers, list_tokens},
      {"POST", "/tokens", administers, create_token},
      {"DELETE", "/tokens/{name}", administers, delete_token},
  };
}

}  // namespace hydrant::api
