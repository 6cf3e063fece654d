// The routes that give totals, short lists of VPNs, and explanations of reservations. The dashboard
// is their main client.
#include <cmath>

#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/model/sharing_groups.hpp"
#include "controller/reports/plan_json.hpp"
#include "northbound/context.hpp"
#include "northbound/redaction.hpp"
#include "northbound/selection.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

// How long one request may spend working out what VPNs save over the `pipe` model. The VPNs that it
// does not reach are reported as pending, and later requests continue the work.
constexpr std::chrono::milliseconds savings_time_budget{25};
constexpr std::size_t most_groups = 100;

// Rounds to three decimals, which hides the floating-point error of a sum.
double rounded(double sum) {
  return std::round(sum * 1000) / 1000;
}

Json saving_view(const Savings::Totals& totals) {
  return {{"held_mbps", rounded(totals.held.mbps)},
          {"pipe_mbps", rounded(totals.as_pipes.mbps)},
          {"held_cost", rounded(totals.held.cost)},
          {"pipe_cost", rounded(totals.as_pipes.cost)},
          {"pending", totals.pending}};
}

Reply summarise(const Call& call) {
  const StatusView statuses(call.controller);
  const Dispatcher& dispatcher = call.controller.dispatcher;
  Json view;
  NetworkPtr network;
  const auto records = call.controller.state_manager.read([&](const CommittedState& committed) {
    const Inventory& inventory = committed.inventory;
    network = inventory.network();
    view["vpns"] = inventory.vpns().size();
    const auto counts = statuses.count(inventory);
    for (const VpnState state : all_vpn_states) {
      view["states"][std::string(name_of(state))] = counts.at(static_cast<std::size_t>(state));
    }
    view["unconfirmed"] = dispatcher.count_unconfirmed(inventory);
    const Topology& topology = network->topology();
    Bandwidth capacity;
    for (const LaneId lane : topology.lane_ids()) capacity += topology.lane(lane).capacity;
    view["reserved_mbps"] = rate_json(inventory.ledger().on(topology.lane_ids()));
    view["capacity_mbps"] = rate_json(capacity);
    view["leading"] = committed.leadership.term.has_value();
    return select(inventory.vpns(), [](const VpnRecord& /*any*/) { return true; });
  });
  view["saving"] = saving_view(call.context.savings.add_up(*network, records, savings_time_budget));
  view["agents"] = dispatcher.agents().size();
  if (const auto orphans = dispatcher.orphans()) view["orphans"] = orphans->size();
  return json_response(view);
}

// Returns the fields with which every short row of a VPN begins.
Json basic_row(const VpnRecord& record, const StatusView& statuses) {
  Json row{{"name", record.name()}};
  add_state(row, statuses.of(record));
  if (!record.vpn().customer.empty()) row["customer"] = record.vpn().customer;
  return row;
}

Json summary_row(const VpnRecord& record, const StatusView& statuses, const Caller& caller) {
  Bandwidth send;
  Bandwidth receive;
  for (const Site& site : record.vpn().sites) {
    send += site.send;
    receive += site.receive;
  }
  Json row = basic_row(record, statuses);
  row["model"] = name_of(record.vpn().model);
  row["sites"] = record.vpn().sites.size();
  row["send_mbps"] = rate_json(send);
  row["receive_mbps"] = rate_json(receive);
  if (is_customer(caller)) return row;
  Footprint held = Footprint::of(record.last().layout.plan);
  for (const Layout& island : record.last().islands) held += Footprint::of(island.plan);
  row["reserved_mbps"] = rounded(held.mbps);
  return row;
}

Reply list_summaries(const Call& call) {
  const StatusView statuses(call.controller);
  const auto records = select_vpns(call, statuses);
  if (!records) return pass_on(records);
  const auto view = [&](const VpnRecord& record) {
    return summary_row(record, statuses, call.caller());
  };
  return PageWriter{.view = view, .has_total = true}.write(call, *records);
}

Reply list_on_link(const Call& call) {
  const StatusView statuses(call.controller);
  LinkId link;
  const auto select_on_link =
      [&](const CommittedState& committed) -> Result<std::vector<RecordPtr>> {
    const Inventory& inventory = committed.inventory;
    const Result<LinkId> named = link_named(inventory.network()->topology(), call.path_value());
    if (!named) return pass_on(named);
    link = *named;
    return select(inventory.vpns(), [&](const VpnRecord& record) {
      return !on_link(*record.topology, record.booking, link).empty();
    });
  };
  const auto records = call.controller.state_manager.read(select_on_link);
  if (!records) return pass_on(records);
  const auto view = [&](const VpnRecord& record) {
    Json row = basic_row(record, statuses);
    for (const Reservation& each : on_link(*record.topology, record.booking, link)) {
      row["reservations"].push_back(reservation_json(*record.topology, each));
    }
    return row;
  };
  return PageWriter{.view = view, .has_total = true}.write(call, *records);
}

Json group_view(const Vpn& vpn, const SharingGroup& group) {
  Json view;
  // Lists the sites' hoses under the key `side`, and returns their sum.
  const auto list = [&](const char* side, const std::set<SiteId>& sites, Bandwidth Site::*hose) {
    Bandwidth sum;
    for (const SiteId id : sites) {
      view[side].push_back({{"site", vpn.site(id).name}, {"mbps", rate_json(vpn.site(id).*hose)}});
      sum += vpn.site(id).*hose;
    }
    return sum;
  };
  const Bandwidth send = list("senders", group.senders, &Site::send);
  const Bandwidth receive = list("receivers", group.receivers, &Site::receive);
  view["send_mbps"] = rate_json(send);
  view["receive_mbps"] = rate_json(receive);
  view["mbps"] = rate_json(std::min(send, receive));
  return view;
}

// Shows the sharing groups that make up a VPN's reservation on each lane of one link.
Reply explain_reservations(const Call& call) {
  const Result<RecordPtr> record = call.vpn();
  if (!record) return pass_on(record);
  const Topology& topology = *(*record)->topology;
  const Layout layout = (*record)->last().whole();
  const Result<LinkId> link = link_named(topology, call.path_value("link"));
  if (!link) return pass_on(link);

  Json items = Json::array();
  for (const Reservation& each : on_link(topology, layout.plan.reservations, *link)) {
    std::vector<SharingGroup> groups = groups_on(topology, layout, each.lane, most_groups + 1);
    Json row = reservation_json(topology, each);
    row["more_groups"] = groups.size() > most_groups;
    if (groups.size() > most_groups) groups.pop_back();
    row["groups"] = Json::array();
    for (const SharingGroup& group : groups) row["groups"].push_back(group_view(layout.vpn, group));
    items.push_back(std::move(row));
  }
  return json_response({{"items", std::move(items)}});
}

}  // namespace

std::vector<Route> report_routes() {
  constexpr Requirement reads{Role::viewer, true};
  return {
      {"GET", "/summary", reads, summarise},
      {"GET",
       "/summary/vpns",
       {Role::viewer},
       list_summaries,
       filter_parameters({limit_parameter, after_parameter})},
      {"GET", "/links/{name}/vpns", reads, list_on_link, {limit_parameter, after_parameter}},
      {"GET", "/vpns/{name}/links/{link}", reads, explain_reservations},
  };
}

}  // namespace hydrant::api
