#include "southbound/network/lab/traffic_routes.hpp"

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "southbound/network/control/responses.hpp"
#include "southbound/network/lab/probe.hpp"
#include "southbound/network/lab/traffic_generator.hpp"

namespace hydrant::lab {
namespace {

using Json = nlohmann::ordered_json;
using Seconds = std::chrono::duration<double>;

constexpr std::size_t longest_traffic_body = 4 << 20;
constexpr std::size_t most_flows = 20'000;
// This limits the number of flows times their duration, so that a run takes only a few seconds of
// CPU time.
constexpr double most_flow_seconds = 20'000;
constexpr double longest_play_seconds = 60;
// Limiting the sum of all the flows' rates keeps the byte counts within 64 bits.
constexpr Bandwidth largest_matrix = Bandwidth::from_kbps(100 * limits::mbps * 1000);

struct Matrix {
  std::vector<Flow> flows;
  session::Duration duration = std::chrono::seconds(1);
};

Result<nlohmann::json> parse_body(const http::Request& request) {
  using Parsed = nlohmann::json;
  if (request.body.size() > longest_traffic_body) {
    return fail(ErrorKind::too_large, "the body is longer than {} bytes", longest_traffic_body);
  }
  Parsed body = Parsed::parse(request.body, nullptr, false);
  if (body.is_discarded()) return fail(ErrorKind::malformed, "the body is not JSON");
  return body;
}

Result<> check_fields(const nlohmann::json& object, const std::vector<std::string_view>& known) {
  if (!object.is_object()) {
    return fail(ErrorKind::invalid, "expected an object with '{}'", fmt::join(known, "', '"));
  }
  for (const auto& field : object.items()) {
    if (std::ranges::count(known, field.key()) > 0) continue;
    return fail(ErrorKind::invalid, "unknown field '{}' (the fields are '{}')", field.key(),
                fmt::join(known, "', '"));
  }
  return {};
}

template <typename IdType>
Result<> read_id(const nlohmann::json& object, const char* field, IdType& id) {
  constexpr std::uint64_t most = std::numeric_limits<decltype(id.value())>::max();
  const auto value = object.find(field);
  if (value == object.end() || !value->is_number_unsigned() || value->get<std::uint64_t>() > most) {
    return fail(ErrorKind::invalid, "'{}' must be a whole number up to {}", field, most);
  }
  id = IdType(value->get<std::uint64_t>());
  return {};
}

// Reads a flow's VPN and its two hoses, but not its rate. `fields` lists the allowed fields.
Result<Flow> read_endpoints(const nlohmann::json& object,
                            const std::vector<std::string_view>& fields) {
  Flow flow;
  return check_fields(object, fields)
      .and_then([&] { return read_id(object, "vpn_id", flow.vpn); })
      .and_then([&] { return read_id(object, "from", flow.from); })
      .and_then([&] { return read_id(object, "to", flow.to); })
      .map([&] { return flow; });
}

Result<Flow> read_flow(const nlohmann::json& object) {
  Result<Flow> flow = read_endpoints(object, {"vpn_id", "from", "to", "mbps"});
  if (!flow) return flow;
  const auto mbps = object.find("mbps");
  if (mbps == object.end() || !mbps->is_number()) {
    return fail(ErrorKind::invalid, "'mbps' must be a number");
  }
  const Result<Bandwidth> rate = Bandwidth::from_mbps(mbps->get<double>());
  if (!rate) return fail(rate.error().kind, "'mbps': {}", rate.error().message);
  flow->rate = *rate;
  return flow;
}

// Rounds the duration up to whole windows.
Result<session::Duration> read_duration(const nlohmann::json& seconds) {
  if (!seconds.is_number() || seconds.get<double>() <= 0 ||
      seconds.get<double>() > longest_play_seconds) {
    return fail(ErrorKind::invalid, "'seconds' must be above 0 and at most {}",
                longest_play_seconds);
  }
  const auto milliseconds = std::max(1L, std::lround(1000 * seconds.get<double>()));
  const std::int64_t window = TrafficGenerator::window.count();
  return (milliseconds + window - 1) / window * TrafficGenerator::window;
}

Result<Matrix> read_matrix(const nlohmann::json& body) {
  if (const Result<> known = check_fields(body, {"flows", "seconds"}); !known) {
    return pass_on(known);
  }
  Matrix matrix;
  if (body.contains("seconds")) {
    const Result<session::Duration> duration = read_duration(body["seconds"]);
    if (!duration) return pass_on(duration);
    matrix.duration = *duration;
  }
  const auto rows = body.find("flows");
  if (rows == body.end() || !rows->is_array()) {
    return fail(ErrorKind::invalid, "'flows' must be a list");
  }
  const double work = static_cast<double>(rows->size()) * Seconds(matrix.duration).count();
  if (rows->size() > most_flows || work > most_flow_seconds) {
    return fail(ErrorKind::too_large, "a play has at most {} flows, and {} flows x seconds",
                most_flows, most_flow_seconds);
  }
  Bandwidth sum;
  for (const nlohmann::json& row : *rows) {
    const Result<Flow> flow = read_flow(row);
    if (!flow) {
      return fail(flow.error().kind, "flows[{}]: {}", matrix.flows.size(), flow.error().message);
    }
    matrix.flows.push_back(*flow);
    sum += flow->rate;
  }
  if (sum > largest_matrix) {
    return fail(ErrorKind::too_large, "the flows add up to more than {} Mbit/s",
                mbps_text(largest_matrix));
  }
  return matrix;
}

Json lane_row(const Topology& topology, LaneId id) {
  const Lane& lane = topology.lane(id);
  Json row = control::arc_row(topology, lane.arc);
  if (lane.component) row["component"] = lane.component->value();
  return row;
}

Json drop_row(const Topology& topology, NodeId node, forwarding::Drop why) {
  return {{"router", topology.node(node).name},
          {"cause", description_of(why).name},
          {"reason", description_of(why).explanation}};
}

Json trace_json(const Topology& topology, const ProbeTrace& trace) {
  Json answer{{"delivered", !trace.drop}, {"hops", Json::array()}};
  for (const auto& [lane, top] : trace.hops) {
    Json row = lane_row(topology, lane);
    row["label"] = top.label.value();
    row["ttl"] = top.ttl;
    answer["hops"].push_back(std::move(row));
  }
  if (trace.drop) answer["dropped"] = drop_row(topology, trace.last, *trace.drop);
  return answer;
}

Json traffic_json(const Topology& topology, const std::vector<Flow>& flows,
                  const TrafficResult& result) {
  const double seconds = Seconds(result.duration).count();
  // Rates are rounded to 1 bit/s, so that even the smallest loss shows.
  const auto mbps = [seconds](std::int64_t bytes) {
    return std::round(8 * static_cast<double>(bytes) / seconds) / 1e6;
  };
  const auto with_rates = [&](Json row, const ByteCounts& counts) {
    row["sent_mbps"] = mbps(counts.sent);
    row["delivered_mbps"] = mbps(counts.delivered);
    row["policed_mbps"] = mbps(counts.policed);
    row["lost_mbps"] = mbps(counts.lost);
    return row;
  };
  Json answer = with_rates({{"seconds", seconds}}, result.total);
  // Create the lists now to fix their order, because JSON keys appear in the order of creation.
  for (const char* list : {"drops", "sites", "links", "flows"}) answer[list] = Json::array();
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Flow& flow = flows[i];
    answer["flows"].push_back(with_rates(
        {{"vpn_id", flow.vpn.value()}, {"from", flow.from.value()}, {"to", flow.to.value()}},
        result.flows[i]));
  }
  for (const auto& [lane, load] : result.lanes) {
    Json row = lane_row(topology, lane);
    row["peak_mbps"] = load.peak.mbps();
    row["reserved_mbps"] = load.reserved.mbps();
    answer["links"].push_back(std::move(row));
  }
  for (const auto& [site, counted] : result.sites) {
    answer["sites"].push_back({{"vpn_id", site.vpn.value()},
                               {"hose_id", site.hose.value()},
                               {"sent_mbps", mbps(counted.sent.bytes)},
                               {"send_policed_mbps", mbps(counted.send_policed.bytes)},
                               {"received_mbps", mbps(counted.received.bytes)},
                               {"receive_policed_mbps", mbps(counted.receive_policed.bytes)}});
  }
  for (const auto& [where, bytes] : result.drops) {
    Json row = drop_row(topology, where.first, where.second);
    row["mbps"] = mbps(bytes);
    answer["drops"].push_back(std::move(row));
  }
  return answer;
}

// Returns the result of `work`, which runs while the routers are paused.
template <typename Work>
auto with_network_locked(const NetworkAccess& access, Work work) {
  std::invoke_result_t<Work, const Network&> result;
  access([&](const Network& network, session::Time) {
    result = work(network);
    return http::Response();
  });
  return result;
}

Result<Json> answer_probe(const NetworkAccess& access, const nlohmann::json& body) {
  const Result<Flow> ends = read_endpoints(body, {"vpn_id", "from", "to"});
  if (!ends) return pass_on(ends);
  return with_network_locked(access, [&](const Network& network) {
    return send_probe(network, ends->vpn, ends->from, ends->to).map([&](const ProbeTrace& trace) {
      return trace_json(network.topology(), trace);
    });
  });
}

// Plays the matrix and returns the answer to POST /traffic. The network is locked for only one tick
// at a time, so that a long play does not delay the routers' Hellos.
Result<Json> answer_play(const NetworkAccess& access, const Matrix& matrix) {
  std::shared_ptr<const Topology> topology;
  const auto created = with_network_locked(access, [&](const Network& network) {
    topology = network.shared_topology();
    return TrafficGenerator::create(network, matrix.flows);
  });
  if (!created) return pass_on(created);
  TrafficGenerator& generator = **created;
  std::optional<TrafficResult> result;
  for (session::Time time(TrafficGenerator::tick); !result; time += TrafficGenerator::tick) {
    const bool has_played = with_network_locked(access, [&](const Network&) {
      if (generator.is_outdated()) return false;
      generator.run_until(time);
      if (time.time_since_epoch() >= matrix.duration) result = generator.finish();
      return true;
    });
    if (!has_played) return fail(ErrorKind::conflict, "the lab was rewired during the play");
  }
  return traffic_json(*topology, matrix.flows, *result);
}

}  // namespace

void add_traffic_routes(http::Server& server, const NetworkAccess& access) {
  server.route("POST", "/probes", [access](const http::Request& request) {
    return control::json_or_problem(parse_body(request).and_then(
        [&](const nlohmann::json& body) { return answer_probe(access, body); }));
  });
  server.route("POST", "/traffic", [access](const http::Request& request) {
    return control::json_or_problem(
        parse_body(request).and_then(read_matrix).and_then([&](const Matrix& matrix) {
          return answer_play(access, matrix);
        }));
  });
}

}  // namespace hydrant::lab
