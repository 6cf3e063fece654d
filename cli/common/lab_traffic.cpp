#include "cli/common/lab_traffic.hpp"

#include <algorithm>
#include <map>

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

// Asks the controller for the lanes between two sites. The list is empty if the sites share a PE,
// or may not talk to each other.
Result<Json> planned_route(const LabClient& vpn, SiteId from, SiteId to) {
  const ApiPath target = (ApiPath("/vpns") / cell(vpn.view(), "name"))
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

// Replaces the hose IDs in the lab's answer with the names of sites, and adds this VPN's planned
// reservation to each link.
void annotate(Json& played, const MatrixFile& matrix, const LabClient& vpn) {
  std::map<Json, std::string> site_with_hose;
  for (std::size_t i = 0; i < matrix.entries.size(); ++i) {
    Json& flow = played.at("flows").at(i);
    const MatrixFile::Entry& entry = matrix.entries[i];
    for (const auto& [end, site] : {std::pair("from", entry.from), std::pair("to", entry.to)}) {
      site_with_hose[flow.at(end)] = vpn.site_name(site);
      flow[end] = vpn.site_name(site);
    }
  }
  for (Json& site : played.at("sites")) site["site"] = site_with_hose.at(site.at("hose_id"));

  const auto lane_of = [](const Json& row) { return std::pair(lane_text(row), cell(row, "from")); };
  std::map<std::pair<std::string, std::string>, double> planned;
  for (const Json& row : planned_rows(vpn.view(), "reservations")) {
    planned[lane_of(row)] = row.at("mbps").get<double>();
  }
  for (Json& link : played.at("links")) link["planned_mbps"] = planned[lane_of(link)];
}

}  // namespace

Result<Json> trace_probe(const LabClient& vpn, SiteId from, SiteId to) {
  const Result<Json> planned = planned_route(vpn, from, to);
  if (!planned) return pass_on(planned);
  const Result<Json> probe = vpn.flow_endpoints(from, to);
  if (!probe) return pass_on(probe);
  Result<Json> trace = vpn.post_to_lab("/probes", *probe);
  if (!trace) return pass_on(trace);

  const bool is_as_planned =
      trace->at("delivered").get<bool>() &&
      std::ranges::equal(trace->at("hops"), *planned, {}, lane_text, lane_text);
  (*trace)["planned"] = *planned;
  (*trace)["as_planned"] = is_as_planned;
  return trace;
}

Result<Json> play_matrix(const LabClient& vpn, const MatrixFile& matrix, double seconds) {
  Json flows = Json::array();
  for (const auto& [from, to, rate] : matrix.entries) {
    Result<Json> flow = vpn.flow_endpoints(from, to);
    if (!flow) return pass_on(flow);
    (*flow)["mbps"] = rate.mbps();
    flows.push_back(std::move(*flow));
  }
  Result<Json> played =
      vpn.post_to_lab("/traffic", {{"flows", std::move(flows)}, {"seconds", seconds}});
  if (!played) return pass_on(played);
  annotate(*played, matrix, vpn);
  return played;
}

}  // namespace hydrant::cli
