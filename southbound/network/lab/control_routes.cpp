#include "southbound/network/lab/control_routes.hpp"

#include <nlohmann/json.hpp>

#include "southbound/network/control/responses.hpp"
#include "support/log.hpp"

namespace hydrant::lab {
namespace {

using http::Request;
using http::Response;
using session::Time;
using Json = nlohmann::ordered_json;

constexpr std::size_t longest_loss_body = 1024;

// Returns one row of GET /links. A bundle is up while any of its components is.
Json arc_json(const Network& network, ArcId arc) {
  const Topology& topology = network.topology();
  Bandwidth reserved;
  bool is_up = false;
  Json components = Json::array();
  for (const LaneId lane : topology.lanes_of(arc)) {
    reserved += network.reserved(lane);
    is_up |= network.is_up(lane);
    if (const auto component = topology.lane(lane).component) {
      components.push_back({{"id", component->value()},
                            {"reserved_mbps", network.reserved(lane).mbps()},
                            {"state", network.is_up(lane) ? "up" : "down"}});
    }
  }
  Json row = control::arc_row(topology, arc);
  row["reserved_mbps"] = reserved.mbps();
  row["state"] = is_up ? "up" : "down";
  if (!components.empty()) row["components"] = std::move(components);
  return row;
}

Result<Json> get_links(const Request&, Network& network, Time) {
  Json items = Json::array();
  for (const ArcId arc : network.topology().arc_ids()) items.push_back(arc_json(network, arc));
  return Json{{"items", std::move(items)}};
}

Result<Json> get_summary(const Request&, Network& network, Time) {
  return control::summary_json(network.summary());
}

Result<Json> get_counters(const Request&, Network& network, Time) {
  return Json(network.counters().by_name());
}

Result<ComponentId> component_named(const Link& link, const std::string& id) {
  for (const Component& component : link.forward.components) {
    if (std::to_string(component.id.value()) == id) return component.id;
  }
  return fail(ErrorKind::not_found, "link '{}' has no component '{}'", link.name, id);
}

// Takes a link down or up, or only one of its components if the path has an {id}.
template <bool Up>
Result<Json> post_link_state(const Request& request, Network& network, Time now) {
  const std::string& name = request.names.at("name");
  const auto link = network.topology().find_link(name);
  if (!link) return fail(ErrorKind::not_found, "there is no link '{}'", name);
  const char* state = Up ? "up" : "down";
  if (const auto id = request.names.find("id"); id != request.names.end()) {
    const auto component = component_named(network.topology().link(*link), id->second);
    if (!component) return pass_on(component);
    network.set_component(*link, *component, Up, now);
    log::info("component {} of link {} is {}", component->value(), name, state);
  } else {
    network.set_link(*link, Up, now);
    log::info("link {} is {}", name, state);
  }
  return Json{{"link", name}, {"state", state}};
}

template <bool Restarts>
Result<Json> post_router_state(const Request& request, Network& network, Time now) {
  const std::string& name = request.names.at("name");
  const auto node = network.topology().find_node(name);
  if (!node) return fail(ErrorKind::not_found, "there is no router '{}'", name);
  if (Restarts) {
    network.restart(*node, now);
  } else {
    network.stop(*node);
  }
  const char* state = Restarts ? "restarted" : "stopped";
  log::info("router {} has {}", name, state);
  return Json{{"router", name}, {"state", state}};
}

Result<Json> get_loss(const Request&, Network& network, Time) {
  const Impairments& now = network.impairments();
  return Json{{"rate", now.loss}, {"duplication", now.duplication}, {"reordering", now.reordering}};
}

Result<Json> put_loss(const Request& request, Network& network, Time now) {
  if (request.body.size() > longest_loss_body) {
    return fail(ErrorKind::too_large, "the body is longer than {} bytes", longest_loss_body);
  }
  const Json body = Json::parse(request.body, nullptr, false);
  if (!body.is_object()) {
    return fail(ErrorKind::malformed, "the body must be a JSON object, such as {{\"rate\": 0.1}}");
  }
  if (body.empty()) return fail(ErrorKind::invalid, "'rate' is missing");
  Impairments wanted;
  const std::map<std::string, double*> fields{{"rate", &wanted.loss},
                                              {"duplication", &wanted.duplication},
                                              {"reordering", &wanted.reordering}};
  for (const auto& field : body.items()) {
    if (!fields.contains(field.key())) {
      return fail(ErrorKind::invalid,
                  "unknown field '{}' (the fields are 'rate', 'duplication' and 'reordering')",
                  field.key());
    }
    const Json& share = field.value();
    if (!share.is_number() || share.get<double>() < 0 || share.get<double>() > 1) {
      return fail(ErrorKind::invalid, "'{}' must be a number from 0 to 1", field.key());
    }
    *fields.at(field.key()) = share.get<double>();
  }
  network.set_impairments(wanted);
  log::info("loss is {}, duplication {} and reordering {}", wanted.loss, wanted.duplication,
            wanted.reordering);
  return get_loss(request, network, now);
}

}  // namespace

void add_control_routes(http::Server& server, const NetworkAccess& access,
                        const TopologyReader& read) {
  using Handler = Result<Json> (*)(const Request&, Network&, Time);
  const auto add = [&](const char* method, const char* pattern, Handler handler) {
    server.route(method, pattern, [access, handler](const Request& request) {
      return access([&](Network& network, Time now) {
        return control::json_or_problem(handler(request, network, now));
      });
    });
  };
  add("GET", "/links", get_links);
  add("GET", "/summary", get_summary);
  add("GET", "/counters", get_counters);
  add("POST", "/links/{name}/down", post_link_state<false>);
  add("POST", "/links/{name}/up", post_link_state<true>);
  add("POST", "/links/{name}/components/{id}/down", post_link_state<false>);
  add("POST", "/links/{name}/components/{id}/up", post_link_state<true>);
  add("POST", "/routers/{name}/restart", post_router_state<true>);
  add("POST", "/routers/{name}/stop", post_router_state<false>);
  add("GET", "/loss", get_loss);
  add("PUT", "/loss", put_loss);

  server.route("PUT", "/topology", [access, read](const Request& request) {
    Result<Topology> given = read(request.body);
    if (!given) return http::problem(given.error());
    const auto topology = std::make_shared<const Topology>(std::move(*given));
    return access([&](Network& network, Time now) {
      network.set_topology(topology, now);
      log::info("rewired to {} routers and {} links", topology->nodes().size(),
                topology->links().size());
      return control::json_response(
          {{"nodes", topology->nodes().size()}, {"links", topology->links().size()}});
    });
  });
}

}  // namespace hydrant::lab
