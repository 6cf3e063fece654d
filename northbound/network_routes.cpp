// The routes /topology, /links, /nodes and /agents, which show the backbone and its bookings,
// replace it, and drain parts of it.
#include <charconv>

#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "controller/service/maintenance/maintenance.hpp"
#include "northbound/link_loads.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

Reply get_topology(const Call& call) {
  return json_response(topology_json(call.network()->target()));
}

Result<std::optional<Bandwidth>> requested_capacity(const Call& call) {
  const std::optional<std::string> text = call.text("capacity");
  if (!text) return std::nullopt;
  double mbps = 0;
  const auto [end, error] = std::from_chars(text->data(), text->data() + text->size(), mbps);
  if (error != std::errc() || end != text->data() + text->size()) {
    return fail(ErrorKind::malformed, "query: capacity is a number of Mbit/s, not '{}'", *text);
  }
  const Result<Bandwidth> rate = Bandwidth::from_mbps(mbps);
  if (!rate) return fail(rate.error().kind, "query: capacity: {}", rate.error().message);
  return *rate;
}

Reply put_topology(const Call& call) {
  const auto capacity = requested_capacity(call);
  if (!capacity) return pass_on(capacity);
  const Result<TopologyFile> file = read_topology(call.request.body, {.capacity = *capacity});
  if (!file) return pass_on(file);
  StateManager& state_manager = call.controller.state_manager;
  const ChangeResult<Evacuation> evacuation =
      set_topology(state_manager, call.caller().name, file->topology);
  if (!evacuation) return pass_on(evacuation);

  if (call.flag(wait_parameter.name)) {
    state_manager.wait_until(
        [](const CommittedState& committed) {
          return !committed.inventory.network()->backbone().target;
        },
        longest_wait);
  }
  Json reply = topology_json(file->topology);
  if (!file->notes.empty()) reply["notes"] = file->notes;
  if (!evacuation->moved.empty()) reply["moved"] = evacuation->moved;
  return json_response(reply);
}

Reply list_links(const Call& call) {
  const LinkLoads loads = link_loads(call.controller.state_manager, StatusView(call.controller));
  Json items = Json::array();
  for (const ArcId arc : loads.network->topology().arc_ids()) {
    items.push_back(arc_view(*loads.network, loads.ledger, arc));
  }
  return json_response({{"items", std::move(items)}});
}

Reply list_nodes(const Call& call) {
  const NetworkPtr network = call.network();
  Json items = Json::array();
  for (const Node& node : network->target().nodes()) {
    const bool is_drained = network->conditions().drained_nodes.contains(node.name);
    items.push_back({{"node", node.name}, {"drained", is_drained}});
  }
  return json_response({{"items", std::move(items)}});
}

Reply list_agents(const Call& call) {
  Json items = Json::array();
  for (const AgentStatus& agent : call.controller.dispatcher.agents()) {
    items.push_back({{"name", agent.name},
                     {"since", time_view(agent.since)},
                     {"vpns", agent.vpns},
                     {"unreached_pes", agent.unreached_pes}});
  }
  return json_response({{"items", std::move(items)}});
}

Json drain_view(const DrainTarget& part, bool is_drained) {
  return {{part.kind == DrainTarget::Kind::link ? "link" : "node", part.name},
          {"drained", is_drained}};
}

template <DrainTarget::Kind kind>
Reply put_drain(const Call& call) {
  const DrainTarget part{kind, call.path_value()};
  const ChangeResult<Evacuation> evacuation =
      drain(call.controller.state_manager, call.caller().name, part);
  if (!evacuation) return pass_on(evacuation);
  call.wait_for_names_if_asked(evacuation->moved);
  Json reply = drain_view(part, true);
  reply.update(evacuation_view(*evacuation));
  return json_response(reply);
}

template <DrainTarget::Kind kind>
Reply delete_drain(const Call& call) {
  const DrainTarget part{kind, call.path_value()};
  return undrain(call.controller.state_manager, call.caller().name, part).map([&] {
    return json_response(drain_view(part, false));
  });
}

}  // namespace

std::vector<Route> network_routes() {
  using enum DrainTarget::Kind;
  constexpr Requirement reads{Role::viewer, true};
  constexpr Requirement maintains{Role::operator_, true};
  return {
      {"GET", "/topology", reads, get_topology},
      {"PUT", "/topology", {Role::admin, true}, put_topology, {wait_parameter, {"capacity"}}},
      {"GET", "/links", reads, list_links},
      {"PUT", "/links/{name}/drain", maintains, put_drain<link>, {wait_parameter}},
      {"DELETE", "/links/{name}/drain", maintains, delete_drain<link>, {wait_parameter}},
      {"GET", "/agents", reads, list_agents},
      {"GET", "/nodes", reads, list_nodes},
      {"PUT", "/nodes/{name}/drain", maintains, put_drain<node>, {wait_parameter}},
      {"DELETE", "/nodes/{name}/drain", maintains, delete_drain<node>, {wait_parameter}},
  };
}

}  // namespace hydrant::api
