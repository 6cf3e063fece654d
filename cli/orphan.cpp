// hydrant orphan: lists and removes the VPNs that routers hold and the controller does not know.
#include <nlohmann/json.hpp>

#include "cli/common/rest_client.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

struct Arguments {
  RestOptions rest;
  std::string vpn_id;
  bool no_wait = false;
};

void print_orphans(const Json& orphans) {
  Table table({{"VPN ID"}, {"state"}, {"PEs"}});
  for (const Json& orphan : orphans.at("items")) {
    const bool is_being_removed = orphan.at("removing");
    table.add_row(
        {orphan.at("vpn_id").dump(), is_being_removed ? "removing" : "held", cell(orphan, "pes")});
  }
  fmt::print("{}", table.text());
}

Result<Exit> list(const Arguments& arguments) {
  return call_and_show(arguments.rest, "GET", "/orphans", print_orphans);
}

Result<Exit> remove(const Arguments& arguments) {
  const Result<RestClient> rest = RestClient::open(arguments.rest);
  if (!rest) return pass_on(rest);
  const ApiPath orphan = ApiPath("/orphans") / arguments.vpn_id;
  const Result<Json> reply =
      rest->call("DELETE", orphan.with("wait", arguments.no_wait ? "false" : "true"));
  if (!reply) return pass_on(reply);
  const bool is_gone = reply->is_null();
  rest->show(*reply, [&](const Json& /*reply*/) {
    fmt::print("orphan {} is {}\n", printable(arguments.vpn_id),
               is_gone ? "gone" : "being removed");
    if (is_gone || arguments.no_wait) return;
    fmt::print("it goes once an agent reaches all of its PEs: see `hydrant agents`\n");
  });
  return is_gone || arguments.no_wait ? Exit::done : Exit::refused;
}

void declare_list(Command command) {
  add_rest_options(command, command.runs(list).rest);
  command.example("hydrant orphan list");
}

void declare_delete(Command command) {
  Arguments& arguments = command.runs(remove);
  command.required("VPN_ID", arguments.vpn_id, "Its number, as the list shows it");
  command.flag("--no-wait", arguments.no_wait, "End before routers confirm its teardown");
  add_rest_options(command, arguments.rest);
  command.example("hydrant orphan delete 4711");
}

void declare(Command command) {
  declare_list(command.subcommand("list", "List the orphans, and the PEs that hold them"));
  declare_delete(command.subcommand("delete", "Tear an orphan down"));
  command.example("hydrant orphan list");
}

const Subcommand orphan_command("orphan", "Work with VPNs that only the routers know", declare);

}  // namespace
}  // namespace hydrant::cli
