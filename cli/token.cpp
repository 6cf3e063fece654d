// hydrant token: makes, lists and revokes a controller's tokens.
#include <nlohmann/json.hpp>

#include "cli/common/rest_client.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

struct Arguments {
  RestOptions rest;
  std::string name;
  std::string role = "viewer";
  std::optional<std::string> customer;
};

void print_secret(const Json& token) {
  fmt::print("{}\n", cell(token, "token"));
}

void print_tokens(const Json& tokens) {
  print_rows(tokens.at("items"), {{"token"}, {"role"}, {"customer"}, {"created"}},
             {"name", "role", "customer", "created"});
}

Result<Exit> create(const Arguments& arguments) {
  Json token{{"name", arguments.name}, {"role", arguments.role}};
  if (arguments.customer) token["customer"] = *arguments.customer;
  return call_and_show(arguments.rest, "POST", "/tokens", print_secret, token.dump());
}

Result<Exit> list(const RestOptions& options) {
  return call_and_show(options, "GET", "/tokens", print_tokens);
}

Result<Exit> revoke(const Arguments& arguments) {
  return call_and_show(arguments.rest, "DELETE", ApiPath("/tokens") / arguments.name,
                       [](const Json& /*nothing*/) {});
}

void declare_create(Command command) {
  Arguments& arguments = command.runs(create);
  command.required("NAME", arguments.name, "What the log of events calls it");
  command.choice("--role", arguments.role, {"viewer", "operator", "admin", "agent"},
                 "What it may do");
  command.option("--customer", arguments.customer, "Confine it to this customer's VPNs");
  add_rest_options(command, arguments.rest);
  command.example("hydrant token create acme-portal --role operator --customer Acme");
}

void declare_list(Command command) {
  add_rest_options(command, command.runs(list));
  command.example("hydrant token list");
}

void declare_revoke(Command command) {
  Arguments& arguments = command.runs(revoke);
  command.required("NAME", arguments.name, "The token's name");
  add_rest_options(command, arguments.rest);
  command.example("hydrant token revoke acme-portal");
}

const Subcommand token_command("token", "Work with a controller's tokens", [](Command command) {
  declare_create(command.subcommand("create", "Make a token, and print its secret, this once"));
  declare_list(command.subcommand("list", "List the tokens"));
  declare_revoke(command.subcommand("revoke", "Revoke a token at once"));
  command.example("hydrant token list");
});

}  // namespace
}  // namespace hydrant::cli
