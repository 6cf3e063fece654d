// hydrant vpn trace: shows a probe's hops and labels in the lab, beside the planned route.
#include "cli/common/lab_traffic.hpp"
#include "cli/vpn_subcommands.hpp"
#include "controller/formats/text/names.hpp"
#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

struct Arguments {
  std::string vpn;
  std::string from;
  std::string to;
  LabOptions options;
};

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
  const Result<LabClient> vpn = LabClient::open(arguments.options, arguments.vpn);
  if (!vpn) return pass_on(vpn);
  formats::NameIndex sites("site", vpn->site_names());
  const Result<std::size_t> from = sites.find(arguments.from);
  const Result<std::size_t> to = sites.find(arguments.to);
  if (!from) return pass_on(from);
  if (!to) return pass_on(to);

  const Result<Json> trace = trace_probe(*vpn, SiteId(*from), SiteId(*to));
  if (!trace) return pass_on(trace);
  vpn->rest().show(*trace, print_trace);
  return trace->at("as_planned").get<bool>() ? Exit::done : Exit::refused;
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
