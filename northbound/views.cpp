#include "northbound/views.hpp"

#include <fmt/chrono.h>
#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/reports/plan_json.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"
#include "northbound/redaction.hpp"

namespace hydrant::api {
namespace {

constexpr std::size_t most_vpn_fields = 20;

std::string_view name_of(LaneStatus status) {
  constexpr std::array names{"up", "drained", "down"};
  return names.at(static_cast<std::size_t>(status));
}

Json cut_off_view(const std::vector<CutOff>& cut_off) {
  Json rows = Json::array();
  for (const auto& [site, reason] : cut_off) rows.push_back({{"site", site}, {"reason", reason}});
  return rows;
}

Json dynamic_hoses(const VpnRecord& record) {
  Json rows = Json::array();
  for (const Site& site : record.vpn().sites) {
    if (!site.dynamic) continue;
    const HoseSize size = admitted_size(record, site);
    rows.push_back({{"site", site.name},
                    {"send_mbps", rate_json(size.send)},
                    {"receive_mbps", rate_json(size.receive)}});
  }
  return rows;
}

Json labels_view(const VpnRecord& record) {
  std::map<HoseId, const Site*> sites;
  for (const Site& site : record.vpn().sites) sites.emplace(site.hose, &site);
  Json rows = Json::array();
  for (const HeadEndLabel& each : record.labels) {
    // A site that is being removed keeps its labels until routers confirm the change.
    if (!sites.contains(each.from) || !sites.contains(each.to)) continue;
    const Site& head_end = *sites.at(each.from);
    rows.push_back({{"from", head_end.name},
                    {"to", sites.at(each.to)->name},
                    {"pe", record.topology->node(head_end.pe).name},
                    {"label", each.label}});
  }
  return rows;
}

// Returns the numbers by which the routers know the VPN and its sites.
Json identifiers_of(const VpnRecord& record) {
  Json::object_t hoses;
  // `emplace_back` skips the linear search for a duplicate key that a normal insertion makes. That
  // is safe because site names are unique.
  for (const Site& site : record.vpn().sites) hoses.emplace_back(site.name, site.hose.value());
  Json view{{"vpn_id", record.id.value()}, {"hose_ids", std::move(hoses)}};
  if (!record.labels.empty()) view["labels"] = labels_view(record);
  return view;
}

void add_reasons(Json& view, const VpnRecord& record, const VpnStatus& status,
                 const Caller& caller) {
  const std::string reason = is_customer(caller) ? redacted_reason(record, status) : status.reason;
  std::vector<CutOff> cut_off = record.last().cut_off;
  if (is_customer(caller)) {
    for (CutOff& each : cut_off) each.reason = redacted_cut_off_reason;
  }
  if (!reason.empty()) view["reason"] = reason;
  if (!record.reason.empty()) view["change_failed"] = true;
  if (!cut_off.empty()) view["cut_off"] = cut_off_view(cut_off);
}

// Lists a partitioned VPN's islands. The limit on the number of routes listed is divided among
// them, so that many islands do not multiply the size of the answer.
Json islands_view(const VpnRecord& record, const Caller& caller, RouteChoice routes) {
  routes.most /= record.last().islands.size();
  Json rows = Json::array();
  for (const Layout& island : record.last().islands) {
    Json row{{"sites", Json::array()}};
    for (const Site& site : island.vpn.sites) row["sites"].push_back(site.name);
    if (!is_customer(caller)) {
      row["plan"] = plan_view(*record.topology, island.vpn, island.plan, routes);
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

std::size_t count_routes(const Vpn& vpn, const std::vector<Tree>& trees) {
  std::size_t count = 0;
  for (const Tree& tree : trees) {
    for (const SiteId from : tree.senders) {
      for (const SiteId to : tree.receivers) count += talks(vpn.site(from), vpn.site(to)) ? 1 : 0;
    }
  }
  return count;
}

// Returns the plan with only the senders and receivers that `routes` selects.
Plan with_routes_of(const Vpn& vpn, Plan chosen, const RouteChoice& routes) {
  const auto keep_only = [&](std::vector<SiteId>& sites, const std::optional<std::string>& name) {
    if (name) std::erase_if(sites, [&](SiteId id) { return vpn.site(id).name != *name; });
  };
  for (Tree& tree : chosen.trees) {
    keep_only(tree.senders, routes.from);
    keep_only(tree.receivers, routes.to);
  }
  return chosen;
}

}  // namespace

Json plan_view(const Topology& topology, const Vpn& vpn, const Plan& plan,
               const RouteChoice& routes) {
  if (!routes.is_wanted) return plan_json(topology, vpn, plan, false);
  if (routes.from || routes.to) {
    return plan_view(topology, vpn, with_routes_of(vpn, plan, routes),
                     {.is_wanted = true, .most = routes.most});
  }

  const std::size_t count = count_routes(vpn, plan.trees);
  Json view = plan_json(topology, vpn, plan, count <= routes.most);
  if (count > routes.most) {
    view["routes_omitted"] = fmt::format(
        "{} routes are past the limit of {}: choose some with 'from' or 'to'", count, routes.most);
  }
  return view;
}

void add_state(Json& view, const VpnStatus& status) {
  view["state"] = name_of(status.state);
  if (status.unconfirmed_since) view["unconfirmed_since"] = time_view(*status.unconfirmed_since);
}

Json vpn_view(const VpnRecord& record, const VpnStatus& status, const Caller& caller,
              const RouteChoice& routes) {
  const Stage& last = record.last();
  Json request = vpn_json(*record.topology, record.vpn());
  // An ordered object copies all its members whenever it grows, so room is reserved first.
  Json view = Json::object();
  view.get_ref<Json::object_t&>().reserve(most_vpn_fields);
  for (auto& [key, value] : request.get_ref<Json::object_t&>()) view[key] = std::move(value);
  add_state(view, status);
  view["generation"] = last.generation.value();
  view["realized_generation"] = record.confirmed_generation().value();
  add_reasons(view, record, status, caller);
  if (!last.islands.empty()) view["islands"] = islands_view(record, caller, routes);
  if (Json hoses = dynamic_hoses(record); !hoses.empty()) view["hoses"] = std::move(hoses);
  if (is_customer(caller)) return view;
  for (const NodeId pe : record.pending) {
    view["pending_pes"].push_back(record.topology->node(pe).name);
  }
  view["signalled_as"] = identifiers_of(record);
  view["plan"] = plan_view(*record.topology, last.layout.vpn, last.layout.plan, routes);
  return view;
}

std::string etag_of(const VpnRecord& record) {
  return '"' + record.version() + '"';
}

Json arc_view(const Network& network, const Ledger& ledger, ArcId arc) {
  const Topology& topology = network.topology();
  Json components = Json::array();
  for (const LaneId id : topology.lanes_of(arc)) {
    const Lane& lane = topology.lane(id);
    if (!lane.component) continue;
    components.push_back({{"id", lane.component->value()},
                          {"capacity_mbps", rate_json(lane.capacity)},
                          {"reserved_mbps", rate_json(ledger.on(id))},
                          {"state", name_of(network.status(id))}});
  }
  Json view = arc_json(topology, arc);
  view["capacity_mbps"] = rate_json(topology.direction(arc).capacity);
  view["reserved_mbps"] = rate_json(ledger.on(topology.lanes_of(arc)));
  view["state"] = name_of(network.status(arc));
  view["drained"] = network.conditions().drained_links.contains(topology.link(arc).name);
  if (!components.empty()) view["components"] = std::move(components);
  return view;
}

Json evacuation_view(const Evacuation& evacuation) {
  Json view{{"moved", evacuation.moved}, {"stuck", Json::array()}};
  for (const Evacuation::Stuck& stuck : evacuation.stuck) {
    view["stuck"].push_back({{"vpn", stuck.vpn}, {"reason", stuck.reason}});
  }
  return view;
}

Json impact_view(const Topology& topology, const FailureImpact& impact) {
  Json view = Json::object();
  view["links"] = impact.scenario.links;
  view["nodes"] = impact.scenario.nodes;
  view["srlgs"] = impact.scenario.srlgs;
  view["rerouted"] = impact.rerouted;
  view["fullest"] = Json::array();
  view["cut_off"] = Json::array();
  view["stranded"] = Json::array();
  for (const auto& [vpn, sites] : impact.stranded) {
    view["stranded"].push_back(vpn);
    view["cut_off"].push_back({{"vpn", vpn}, {"sites", cut_off_view(sites)}});
  }
  for (const auto& [arc, reserved, capacity] : impact.fullest) {
    Json row = arc_json(topology, arc);
    row["capacity_mbps"] = rate_json(capacity);
    row["reserved_mbps"] = rate_json(reserved);
    view["fullest"].push_back(std::move(row));
  }
  return view;
}

// The top-level lists "rerouted" and "stranded" are empty, because the request named no failure.
// Each entry of "failures" has its own lists.
Json sweep_view(const Topology& topology, const std::vector<FailureImpact>& ranked) {
  Json view{{"rerouted", Json::array()}, {"stranded", Json::array()}, {"failures", Json::array()}};
  for (const FailureImpact& each : ranked) view["failures"].push_back(impact_view(topology, each));
  return view;
}

Json time_view(Instant time) {
  const std::int64_t ms = unix_ms(time);
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(ms / 1000), ms % 1000);
}

Json event_view(const Event& event) {
  Json view{{"id", event.id.value()},
            {"time", time_view(event.time)},
            {"kind", event.kind},
            {"actor", event.actor},
            {"message", event.message}};
  if (!event.vpn.empty()) view["vpn"] = event.vpn;
  if (!event.customer.empty()) view["customer"] = event.customer;
  if (!event.link.empty()) view["link"] = event.link;
  return view;
}

std::string json_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

http::Response json_response(const Json& body, int status) {
  return {status, json_text(body)};
}

http::Response problem_of(const Rejection& rejection, const std::string& leader) {
  Json more = Json::object();
  if (const auto& refused = rejection.refused) {
    more = refusal_json(*refused->topology, refused->vpn, refused->refusal);
  }
  if (!rejection.vpns.empty()) more["vpns"] = rejection.vpns;
  if (!leader.empty()) more["leader"] = leader;
  return http::problem(rejection.error, json_text(more));
}

}  // namespace hydrant::api
