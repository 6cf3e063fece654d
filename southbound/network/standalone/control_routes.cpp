#include "southbound/network/standalone/control_routes.hpp"

#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "southbound/network/control/responses.hpp"

namespace hydrant::standalone {
namespace {

using Json = nlohmann::ordered_json;

Json links_json(RouterLoop& loop) {
  Json items = Json::array();
  for (const auto& [arc, reserved] : loop.reservations()) {
    Json row = control::arc_row(loop.topology(), arc);
    row["reserved_mbps"] = rate_json(reserved);
    items.push_back(std::move(row));
  }
  return {{"items", std::move(items)}};
}

Json counts_json(const datapath::Counts& counts) {
  const auto volume = [](const forwarding::Volume& counted) {
    return Json{{"packets", counted.packets}, {"bytes", counted.bytes}};
  };
  Json answer{{"sites", Json::array()}, {"dropped_packets", Json::object()}};
  for (const auto& [site, counted] : counts.sites) {
    answer["sites"].push_back({{"vpn_id", site.vpn.value()},
                               {"hose_id", site.hose.value()},
                               {"sent", volume(counted.sent)},
                               {"send_policed", volume(counted.send_policed)},
                               {"received", volume(counted.received)},
                               {"receive_policed", volume(counted.receive_policed)}});
  }
  for (const auto& [why, packets] : counts.drops) {
    answer["dropped_packets"][std::string(description_of(why).name)] = packets;
  }
  return answer;
}

}  // namespace

void add_control_routes(http::Server& server, std::string token, RouterLoop& loop,
                        SiteForwarding* forwarding) {
  control::require_token(server, std::move(token));
  const auto add = [&server](std::string_view path, std::function<Json()> body) {
    server.route("GET", path, [body = std::move(body)](const http::Request&) {
      return control::json_response(body());
    });
  };
  if (forwarding != nullptr) {
    add("/forwarding", [forwarding] { return counts_json(forwarding->counts()); });
  }
  add("/links", [&loop] { return links_json(loop); });
  add("/summary", [&loop] { return control::summary_json(loop.summary()); });
  add("/counters", [&loop] { return Json(loop.counters().by_name()); });
}

}  // namespace hydrant::standalone
