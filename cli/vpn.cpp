// hydrant vpn: creates, shows, changes and deletes VPNs, through a controller's REST API.
#include <filesystem>

#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "cli/common/rest_client.hpp"
#include "cli/vpn_subcommands.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;
constexpr auto right = Table::Align::right;

struct Arguments {
  RestOptions rest;
  std::string name;
  bool no_wait = false;
  bool force = false;

  std::string file;
  std::vector<std::string> site_pes;

  std::string state;
  bool unconfirmed = false;
  std::optional<std::string> pe;
  std::optional<std::string> link;
  std::optional<std::string> customer;

  bool routes = false;

  std::string site;
  std::optional<Bandwidth> send;
  std::optional<Bandwidth> receive;
};

std::string state_text(const Json& vpn) {
  if (!vpn.contains("unconfirmed_since")) return cell(vpn, "state");
  return fmt::format("{}, unconfirmed since {}", cell(vpn, "state"),
                     cell(vpn, "unconfirmed_since"));
}

void print_state(const Json& vpn) {
  const std::string reason = vpn.contains("reason") ? ": " + cell(vpn, "reason") : "";
  fmt::print("{} is {}{}\n", printable(cell(vpn, "name")), state_text(vpn), printable(reason));
}

void print_routes(const Json& routes) {
  fmt::print("\n");
  print_rows(routes, {{"from"}, {"to"}, {"links"}}, {"from", "to", "links"});
}

void print_plan(const Json& plan) {
  fmt::print("\n");
  print_rows(plan.at("reservations"), {{"link"}, {"from"}, {"to"}, {"Mbit/s", right}},
             {"link", "from", "to", "mbps"});
  fmt::print("\ncost {}\n", cell(plan, "cost"));
  if (plan.contains("routes")) print_routes(plan.at("routes"));
  if (plan.contains("routes_omitted")) fmt::print("\n{}\n", cell(plan, "routes_omitted"));
}

void print_islands(const Json& islands) {
  for (const Json& island : islands) {
    fmt::print("\nisland of {}\n", printable(cell(island, "sites")));
    if (island.contains("plan")) print_plan(island.at("plan"));
  }
}

void print_labels(const Json& labels) {
  Table table({{"from"}, {"to"}, {"head-end"}, {"label", right}});
  for (const Json& row : labels) {
    table.add_row({cell(row, "from"), cell(row, "to"), cell(row, "pe"), row.at("label").dump()});
  }
  fmt::print("\n{}", table.text());
}

void print_vpn(const Json& vpn) {
  print_state(vpn);
  const std::string owner = vpn.contains("customer") ? ", for " + cell(vpn, "customer") : "";
  fmt::print("{}{}; generation {}, realised {}\n\n", cell(vpn, "model"), printable(owner),
             cell(vpn, "generation"), cell(vpn, "realized_generation"));
  print_rows(vpn.at("sites"), {{"site"}, {"PE"}, {"role"}, {"send", right}, {"receive", right}},
             {"name", "pe", "role", "send_mbps", "receive_mbps"});
  if (vpn.contains("hoses")) {
    fmt::print("\n");
    print_rows(vpn.at("hoses"), {{"dynamic hose"}, {"send now", right}, {"receive now", right}},
               {"site", "send_mbps", "receive_mbps"});
  }
  if (vpn.contains("cut_off")) {
    fmt::print("\n");
    print_rows(vpn.at("cut_off"), {{"cut off"}, {"reason"}}, {"site", "reason"});
  }
  if (vpn.contains("pending_pes")) {
    fmt::print("\npending PEs, which have yet to confirm: {}\n",
               printable(cell(vpn, "pending_pes")));
  }
  if (vpn.contains("plan")) print_plan(vpn.at("plan"));
  if (vpn.contains("islands")) print_islands(vpn.at("islands"));
  if (vpn.contains("signalled_as") && vpn.at("signalled_as").contains("labels")) {
    print_labels(vpn.at("signalled_as").at("labels"));
  }
}

// Returns whether the network has the change. The state alone does not tell, because a VPN stays in
// service while a change is pending and after one is rolled back. A deleted VPN is null.
bool has_taken_effect(const Json& vpn) {
  if (vpn.is_null()) return true;
  const std::string state = cell(vpn, "state");
  const bool is_in_service = state == "active" || state == "degraded";
  const bool is_realized = vpn.at("realized_generation") == vpn.at("generation");
  return is_in_service && is_realized && !vpn.contains("change_failed");
}

// Sends a request that changes VPNs, and prints their states. Unless --no-wait is given, the exit
// status says whether the change took effect.
Result<Exit> change(const Arguments& arguments, const char* method, const ApiPath& target,
                    const std::string& body = {}) {
  const Result<RestClient> rest = RestClient::open(arguments.rest);
  if (!rest) return pass_on(rest);
  const Result<Json> reply =
      rest->call(method, target.with("wait", arguments.no_wait ? "false" : "true"), body);
  if (!reply) return pass_on(reply);
  if (reply->contains("notes")) print_notes(arguments.file, reply->at("notes"));

  const Json vpns = reply->contains("items") ? reply->at("items") : Json::array({*reply});
  rest->show(*reply, [&](const Json& /*reply*/) {
    if (reply->is_null()) {
      fmt::print(
          "{} is gone{}\n", printable(arguments.name),
          arguments.force ? "; `hydrant orphan list` shows what routers may still hold" : "");
      return;
    }
    for (const Json& vpn : vpns) print_state(vpn);
    if (cell(*reply, "state") == "deleting" && reply->contains("pending_pes")) {
      fmt::print("it goes when its PEs answer or leave the topology; --force deletes it now\n");
    }
  });
  const bool is_done = arguments.no_wait || std::all_of(vpns.begin(), vpns.end(), has_taken_effect);
  return is_done ? Exit::done : Exit::refused;
}

Result<Exit> create(const Arguments& arguments) {
  const Result<std::string> request = read_file(arguments.file);
  if (!request) return pass_on(request);
  ApiPath target("/vpns");
  if (arguments.file != "-") {
    target = target.with("name", std::filesystem::path(arguments.file).stem().string());
  }
  for (const std::string& pair : arguments.site_pes) target = target.with("site_pe", pair);
  return change(arguments, "POST", target, *request).map_error([&](const Error& error) {
    return error.kind == ErrorKind::invalid ? in_file(arguments.file, error) : error;
  });
}

Result<Exit> resize(const Arguments& arguments) {
  Json hose;
  if (arguments.send) hose["send_mbps"] = rate_json(*arguments.send);
  if (arguments.receive) hose["receive_mbps"] = rate_json(*arguments.receive);
  if (hose.is_null()) return fail(ErrorKind::invalid, "give --send, --receive or both");
  return change(arguments, "PATCH", ApiPath("/vpns") / arguments.name / "sites" / arguments.site,
                hose.dump());
}

Result<Exit> remove(const Arguments& arguments) {
  const ApiPath vpn = ApiPath("/vpns") / arguments.name;
  return change(arguments, "DELETE", arguments.force ? vpn.with("force", "true") : vpn);
}

Result<Exit> show(const Arguments& arguments) {
  const ApiPath vpn = ApiPath("/vpns") / arguments.name;
  return call_and_show(arguments.rest, "GET", arguments.routes ? vpn.with("routes", "true") : vpn,
                       print_vpn);
}

void print_list(const Json& list) {
  Json rows = list.at("items");
  for (Json& row : rows) row["state"] = state_text(row);
  print_rows(
      rows, {{"VPN"}, {"customer"}, {"model"}, {"state"}, {"sites", right}, {"Mbit/s held", right}},
      {"name", "customer", "model", "state", "sites", "reserved_mbps"});
}

Result<Exit> list(const Arguments& arguments) {
  const Result<RestClient> rest = RestClient::open(arguments.rest);
  if (!rest) return pass_on(rest);
  ApiPath target = ApiPath(arguments.rest.json ? "/vpns" : "/summary/vpns")
                       .with("pe", arguments.pe)
                       .with("link", arguments.link)
                       .with("customer", arguments.customer);
  if (!arguments.state.empty()) target = target.with("state", arguments.state);
  if (arguments.unconfirmed) target = target.with("unconfirmed", "true");
  return rest->all_pages(target).map([&](const Json& all) {
    rest->show(all, print_list);
    return Exit::done;
  });
}

void add_change_options(Command& command, Arguments& arguments) {
  command.flag("--no-wait", arguments.no_wait, "End once it is stored, before the network has it");
  add_rest_options(command, arguments.rest);
}

void declare_create(Command command) {
  Arguments& arguments = command.runs(create);
  command.required("FILE", arguments.file, "JSON, a CSV of sites or L3SM; - is standard input");
  add_site_pe_option(command, arguments.site_pes);
  add_change_options(command, arguments);
  command.example("hydrant vpn create examples/vpn.json");
}

void declare_list(Command command) {
  Arguments& arguments = command.runs(list);
  command.choice("--state", arguments.state,
                 {"signalling", "active", "degraded", "failed", "deleting"},
                 "Only those in this state");
  command.flag("--unconfirmed", arguments.unconfirmed, "Only those that no agent can vouch for");
  command.option("--pe", arguments.pe, "Only those with a site on this PE");
  command.option("--link", arguments.link, "Only those that are booked on this link");
  command.option("--customer", arguments.customer, "Only this customer's");
  add_rest_options(command, arguments.rest);
  command.example("hydrant vpn list --link par-lon");
}

void declare_show(Command command) {
  Arguments& arguments = command.runs(show);
  command.required("VPN", arguments.name, "Its name");
  command.flag("--routes", arguments.routes, "Add the route between each pair of sites");
  add_rest_options(command, arguments.rest);
  command.example("hydrant vpn show acme");
}

void declare_resize(Command command) {
  Arguments& arguments = command.runs(resize);
  command.required("VPN", arguments.name, "Its name");
  command.required("SITE", arguments.site, "The site whose hose changes");
  command.option("--send", arguments.send, "What the site may send");
  command.option("--receive", arguments.receive, "What the site may receive");
  add_change_options(command, arguments);
  command.example("hydrant vpn resize acme hq --send 900");
}

void declare_delete(Command command) {
  Arguments& arguments = command.runs(remove);
  command.required("VPN", arguments.name, "Its name");
  command.flag("--force", arguments.force,
               "Release it even if routers do not confirm its teardown");
  add_change_options(command, arguments);
  command.example("hydrant vpn delete acme");
}

const Subcommand vpn_command("vpn", "Work with a controller's VPNs", [](Command command) {
  declare_create(command.subcommand("create", "Create the VPNs of a file, all or none"));
  declare_list(command.subcommand("list", "List VPNs"));
  declare_show(command.subcommand("show", "Show a VPN's sites and reservations"));
  declare_resize(command.subcommand("resize", "Change what a site may send and receive"));
  declare_delete(command.subcommand("delete", "Delete a VPN"));
  declare_trace(command.subcommand("trace", "Follow a probe through the lab, beside the plan"));
  declare_play(command.subcommand("play", "Play a traffic matrix through the lab"));
  command.example("hydrant vpn list");
});

}  // namespace
}  // namespace hydrant::cli
