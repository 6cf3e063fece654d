#include "southbound/network/control/responses.hpp"

#include <nlohmann/json.hpp>

namespace hydrant::control {

using Json = nlohmann::ordered_json;

void require_token(http::Server& server, std::string token) {
  server.guard([token = std::move(token)](const http::Request& request) {
    return http::check_bearer(request, token);
  });
}

http::Response json_response(const Json& body) {
  return {.body = body.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

http::Response json_or_problem(const Result<Json>& body) {
  return body ? json_response(*body) : http::problem(body.error());
}

Json arc_row(const Topology& topology, ArcId arc) {
  return {{"link", topology.link(arc).name},
          {"from", topology.node(topology.tail(arc)).name},
          {"to", topology.node(topology.head(arc)).name}};
}

Json summary_json(const router::Summary& summary) {
  return {{"path_states", summary.path_states},
          {"resv_states", summary.resv_states},
          {"labels", summary.labels}};
}

}  // namespace hydrant::control
