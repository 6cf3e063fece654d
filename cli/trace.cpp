// hydrant vpn trace: the hops and labels that a probe really took, beside the plan.
#include "cli/common/lab_client.hpp"
#include "cli/traffic_commands.hpp"
#include "controller/formats/text/names.hpp"
#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = Rest::Json;

struct Arguments {
  std::string vpn;
  std::string from;
  std::string to;
  LabOptions options;
};

// Empty for two sites on one PE, and for two that do not talk.
Result<Json> planned_route(const VpnInLab& vpn, SiteId from, SiteId to) {
  const Target target = (Target("/vpns") / cell(vpn.view(), "name"))
                            .with("routes", "true")
                            .with("from", vpn.site_name(from))
                            .with("to", vpn.site_name(to));
  return vpn.rest().call("GET", target).map([](const Json& view) {
    Json lanes = Json::array();
    for (const Json& route : planned_rows(view, "routes")) {
      for (std::size_t i = 0; i < route.at("links").size(); ++i) {
        Json lane{{"link", route.at("links").at(i)}};
        if (route.contains("components") && !route.at("components").at(i).is_null()) {
          lane["component"] = route.at("components").at(i);
        }
        lanes.push_back(std::move(lane));
      }
    }
    return lanes;
  });
}

void print_trace(const Json& trace) {
  constexpr auto right = Table::Align::right;
  const Json& hops = trace.at("hops");
  const Json& planned = trace.at("planned");
  Table table(
      {{"hop", right}, {"from"}, {"to"}, {"label", right}, {"TTL", right}, {"link"}, {"planned"}});
  for (std::size_t i = 0; i < std::max(hops.size(), planned.size()); ++i) {
    const Json hop = i < hops.size() ? hops.at(i) : Json::object();
    table.add_row({std::to_string(i + 1), cell(hop, "from"), cell(hop, "to"),
                   hop.empty() ? "" : hop.at("label").dump(), cell(hop, "ttl"), lane_text(hop),
                   i < planned.size() ? lane_text(planned.at(i)) : ""});
  }
  if (!hops.empty() || !planned.empty()) fmt::print("{}\n", table.text());

  if (const auto dropped = trace.find("dropped"); dropped != trace.end()) {
    fmt::print("dropped at {}: {}\n", printable(cell(*dropped, "router")),
               printable(cell(*dropped, "reason")));
  } else if (!trace.at("as_planned").get<bool>()) {
    fmt::print("delivered, but not along the plan\n");
  } else {
    fmt::print("delivered {}\n", hops.empty() ? "within one PE" : "along the plan");
  }
}

Result<Exit> run(const Arguments& arguments) {
  const Result<VpnInLab> vpn = VpnInLab::open(arguments.options, arguments.vpn);
  if (!vpn) return pass_on(vpn);
  formats::NameIndex sites("site", vpn->site_names());
  const Result<std::size_t> from = sites.find(arguments.from);
  const Result<std::size_t> to = sites.find(arguments.to);
  if (!from || !to) return pass_on(from ? to : from);

  const Result<Json> planned = planned_route(*vpn, SiteId(*from), SiteId(*to));
  if (!planned) return pass_on(planned);
  Result<Json> trace = vpn->ends(SiteId(*from), SiteId(*to)).and_then([&](const Json& ends) {
    return vpn->post_to_lab("/probes", ends);
  });
  if (!trace) return pass_on(trace);

  const bool is_as_planned =
      trace->at("delivered").get<bool>() &&
      std::ranges::equal(trace->at("hops"), *planned, {}, lane_text, lane_text);
  (*trace)["planned"] = *planned;
  (*trace)["as_planned"] = is_as_planned;
  vpn->rest().show(*trace, print_trace);
  return is_as_planned ? Exit::done : Exit::refused;
}

}  // namespace

void declare_trace(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("VPN", arguments.vpn, "Its name");
  command.required("FROM", arguments.from, "The site that sends the probe");
  command.required("TO", arguments.to, "The site that it is for");
  add_lab_options(command, arguments.options);
  command.example("hydrant vpn trace acme hq warsaw");
}

}  // namespace hydrant::cli
