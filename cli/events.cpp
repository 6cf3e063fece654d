// hydrant events: who changed what, and what the network did.
#include <thread>

#include <nlohmann/json.hpp>

#include "cli/common/rest.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = Rest::Json;

struct Arguments {
  RestOptions rest;
  std::optional<std::string> vpn;
  std::optional<std::string> link;
  int limit = 50;
  bool follow = false;
};

// The columns are fixed, as later lines are not known yet.
void print_event(const Json& event) {
  fmt::print("{}  {:<17}  {:<10}  {}\n", cell(event, "time"), cell(event, "kind"),
             printable(cell(event, "actor")), printable(cell(event, "message")));
}

class Follower {
 public:
  explicit Follower(bool prints_json) : prints_json_(prints_json) {}

  bool print(const Json& event) {
    last_ = event.at("id").dump();
    if (prints_json_) fmt::print("{}\n", event.dump());
    if (!prints_json_) print_event(event);
    return std::fflush(stdout) == 0;
  }

  // It takes up where it was after the controller has been away.
  Result<Exit> run(const Rest& rest, const Target& events) {
    for (bool is_lost = false; std::ferror(stdout) == 0;) {
      unread_.clear();
      const Result<> ended = rest.follow(events.with("after", last_), [&](std::string_view text) {
        is_lost = false;
        return take(text);
      });
      if (std::ferror(stdout) != 0) break;
      if (!ended && ended.error().kind != ErrorKind::unavailable) return pass_on(ended);
      if (!std::exchange(is_lost, true)) fmt::print(stderr, "hydrant: the stream broke off\n");
      std::this_thread::sleep_for(std::chrono::seconds(1));
    }
    return Exit::done;
  }

 private:
  bool take(std::string_view text) {
    unread_ += text;
    for (std::size_t end = 0; (end = unread_.find("\n\n")) != std::string::npos;) {
      const std::string frame = unread_.substr(0, end);
      unread_.erase(0, end + 2);
      if (frame.starts_with("event: gap")) fmt::print(stderr, "hydrant: some events are missing\n");
      if (frame.starts_with("id: ") && !print(Json::parse(frame.substr(frame.find('{'))))) {
        return false;
      }
    }
    return true;
  }

  bool prints_json_;
  std::string last_ = "0";
  std::string unread_;
};

Result<Exit> run(const Arguments& arguments) {
  const Result<Rest> rest = Rest::open(arguments.rest);
  if (!rest) return pass_on(rest);
  const Target events = Target("/events").with("vpn", arguments.vpn).with("link", arguments.link);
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
  Follower follower(arguments.rest.json);
  for (const Json& event : items) follower.print(event);
  return follower.run(*rest, events);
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
