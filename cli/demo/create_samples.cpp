#include "cli/demo/create_samples.hpp"

#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/reports/table.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

using Json = nlohmann::ordered_json;

// Creates the VPN, and returns it as the API shows it. If an earlier demo left a VPN of that name
// in the data folder, that VPN is returned unchanged.
Result<Json> find_or_create(const http::Client& api, const Topology& topology, const Vpn& vpn) {
  Result<http::Response> reply = api.call("GET", "/api/v1/vpns/" + http::escape(vpn.name));
  if (reply && reply->status == 404) {
    reply = api.call("POST", "/api/v1/vpns?wait=true", vpn_json(topology, vpn).dump());
  }
  if (!reply) return pass_on(reply);
  Json answer = Json::parse(reply->body);
  if (reply->status < 300) return answer;
  return fail(ErrorKind::failed, "VPN '{}': {}", vpn.name, answer.value("detail", ""));
}

std::vector<std::string> summary_row(const Json& vpn, double pipe_cost) {
  const double cost = vpn["plan"]["cost"];
  double reserved = 0;
  for (const Json& reservation : vpn["plan"]["reservations"]) {
    reserved += reservation["mbps"].get<double>();
  }
  return {vpn["name"],
          vpn["model"],
          std::to_string(vpn["sites"].size()),
          vpn["state"],
          number_text(reserved),
          number_text(cost),
          number_text(pipe_cost),
          pipe_cost > 0 ? fmt::format("{:.0f} %", 100 * (1 - cost / pipe_cost)) : ""};
}

}  // namespace

Result<std::string> create_samples(const http::Client& api, const Topology& topology,
                                   const std::vector<SampleVpn>& samples) {
  constexpr auto right = Table::Align::right;
  Table table({{"VPN"},
               {"model"},
               {"sites", right},
               {"state"},
               {"Mbit/s reserved", right},
               {"cost", right},
               {"cost as pipes", right},
               {"saved", right}});
  std::string busy_link;
  for (const auto& [request, pipe_cost] : samples) {
    const Result<Json> vpn = find_or_create(api, topology, request);
    if (!vpn) return pass_on(vpn);
    table.add_row(summary_row(*vpn, pipe_cost));
    const Json& reservations = (*vpn)["plan"]["reservations"];
    if (busy_link.empty() && !reservations.empty()) busy_link = reservations[0]["link"];
  }
  fmt::print("\n{}: {} routers and {} links\n\n{}", printable(topology.name()),
             topology.nodes().size(), topology.links().size(), table.text());
  return busy_link;
}

}  // namespace hydrant::cli
