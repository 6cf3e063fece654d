// hydrant events: prints the event log, which records operators' changes and network events.
#include <algorithm>

#include <nlohmann/json.hpp>

#include "cli/common/event_follower.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

struct Arguments {
  RestOptions rest;
  std::optional<std::string> vpn;
  std::optional<std::string> link;
  int limit = 50;
  bool follow = false;
};

// The columns have fixed widths, because with --follow the later rows are not known yet.
void print_event(const Json& event) {
  fmt::print("{}  {:<17}  {:<10}  {}\n", cell(event, "time"), cell(event, "kind"),
             printable(cell(event, "actor")), printable(cell(event, "message")));
}

Result<Exit> run(const Arguments& arguments) {
  const Result<RestClient> rest = RestClient::open(arguments.rest);
  if (!rest) return pass_on(rest);
  const ApiPath events = ApiPath("/events").with("vpn", arguments.vpn).with("link", arguments.link);
  Result<Json> page = rest->call(
      "GET", events.with("order", "newest").with("limit", std::to_string(arguments.limit)));
  if (!page) return pass_on(page);
  Json& items = page->at("items");
  std::reverse(items.begin(), items.end());

  if (!arguments.follow) {
    rest->show({{"items", items}}, [&](const Json& /*page*/) {
      for (const Json& event : items) print_event(event);
    });
    return Exit::done;
  }
  EventFollower follower([&](const Json& event) {
    if (arguments.rest.json) {
      fmt::print("{}\n", event.dump());
    } else {
      print_event(event);
    }
  });
  for (const Json& event : items) follower.print(event);
  return follower.follow(*rest, events).map([] { return Exit::done; });
}

const Subcommand events_command("events", "Show the latest events", [](Command command) {
  Arguments& arguments = command.runs(run);
  command.option("--vpn", arguments.vpn, "Only those about this VPN");
  command.option("--link", arguments.link, "Only those about this link");
  command.option("--limit", arguments.limit, "How many, up to 1000");
  command.flag("--follow", arguments.follow, "Go on as more come; with --json, one on each line");
  add_rest_options(command, arguments.rest);
  command.example("hydrant events --vpn acme --follow");
});

}  // namespace
}  // namespace hydrant::cli
