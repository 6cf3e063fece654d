// The routes for dynamic hoses, which take and show usage samples, and give out the keys of CEs.
#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/text/json_reader.hpp"
#include "controller/formats/text/times.hpp"
#include "controller/model/limits.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/service/provisioning/orders.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

using Reading = UsageTracker::Reading;

Reading read_reading(formats::Value value, std::string site) {
  Reading reading{std::move(site),
                  {value.get("send_mbps").rate(), value.get("receive_mbps").rate()}};
  if (const auto time = value.find("time")) {
    // A time is parsed both day-first and month-first, and the two must agree.
    const auto meanings = time->unwrap(formats::parse_time(time->text())).by_date_order;
    if (!meanings[0] || meanings[0] != meanings[1]) {
      time->invalid("the order of day and month is in doubt: write it as 2004-03-01T00:05:00Z");
    }
    // The time is clamped so that an Instant cannot overflow. A sample outside this range is
    // useless anyway.
    constexpr UtcTime latest(std::chrono::years(250));
    reading.time = std::clamp(*meanings[0], UtcTime(), latest);
  }
  return reading;
}

Json size_view(HoseSize size) {
  return {{"send_mbps", rate_json(size.send)}, {"receive_mbps", rate_json(size.receive)}};
}

// Passes the usage samples to the tracker. For each sample, it returns the hose size that is now
// admitted for the site, and the size that the traffic predictor wanted.
ChangeResult<Json> report_usage(const Call& call, const std::vector<Reading>& readings) {
  const auto outcome =
      call.controller.usage_tracker.report({call.caller(), call.path_value()}, readings);
  if (!outcome) return pass_on(outcome);
  const std::vector<RecordPtr> settled = call.wait_if_asked({outcome->record});
  // Prefer the record from after the wait, because it shows whether the routers refused the resize.
  // If someone has edited the VPN meanwhile, that record may lack the reported sites, so the record
  // from before the wait is used.
  const bool is_same_order = !settled.empty() && settled[0]->vpn() == outcome->record->vpn();
  const VpnRecord& record = is_same_order ? *settled[0] : *outcome->record;

  Json items = Json::array();
  for (const Reading& reading : readings) {
    const HoseSize wanted = outcome->wanted[items.size()];
    Json item{{"site", reading.site}};
    item.update(size_view(admitted_size(record, *site_named(record.vpn(), reading.site).value())));
    item["wanted_send_mbps"] = rate_json(wanted.send);
    item["wanted_receive_mbps"] = rate_json(wanted.receive);
    items.push_back(std::move(item));
  }
  return items;
}

Reply post_site_usage(const Call& call) {
  const Result<Reading> reading = read_json(call.request.body, [&](formats::Value root) {
    root.allow_fields({"send_mbps", "receive_mbps", "time"});
    return read_reading(root, call.path_value("site"));
  });
  if (!reading) return pass_on(reading);
  return report_usage(call, {*reading}).map([](const Json& items) {
    return json_response(items.front());
  });
}

Reply post_vpn_usage(const Call& call) {
  const auto readings = read_json(call.request.body, [](formats::Value root) {
    root.allow_fields({"items"});
    std::vector<Reading> all;
    for (const formats::Value item : root.get("items").list(limits::sites, "samples")) {
      item.allow_fields({"site", "send_mbps", "receive_mbps", "time"});
      all.push_back(read_reading(item, item.get("site").name()));
    }
    return all;
  });
  if (!readings) return pass_on(readings);
  return report_usage(call, *readings).map([](const Json& items) {
    return json_response({{"items", items}});
  });
}

// Looks up the VPN and the site that the path names, and passes them to `show`.
Reply with_site(const Call& call, Reply (*show)(const Call&, const VpnRecord&, const Site&)) {
  const Result<RecordPtr> record = call.vpn();
  if (!record) return pass_on(record);
  const Result<const Site*> site = site_named((*record)->vpn(), call.path_value("site"));
  if (!site) return pass_on(site);
  return show(call, **record, **site);
}

Reply show_usage(const Call& call, const VpnRecord& record, const Site& site) {
  Json items = Json::array();
  for (const Usage& usage : call.controller.usage_tracker.history(record, site)) {
    items.push_back({{"time", time_view(usage.time)},
                     {"send_mbps", rate_json(usage.traffic.send)},
                     {"receive_mbps", rate_json(usage.traffic.receive)},
                     {"hose_send_mbps", rate_json(usage.hose.send)},
                     {"hose_receive_mbps", rate_json(usage.hose.receive)}});
  }
  return json_response({{"site", site.name},
                        {"contracted", size_view(contracted_size(site))},
                        {"maximum", site.dynamic ? size_view(largest_size(site)) : Json()},
                        {"hose", size_view(admitted_size(record, site))},
                        {"items", std::move(items)}});
}

Reply show_key(const Call& call, const VpnRecord& record, const Site& site) {
  Json peers = Json::array();
  for (const Site* peer : peers_of(record.vpn(), site)) {
    peers.push_back({{"site", peer->name}, {"hose_id", peer->hose.value()}});
  }
  return json_response({{"vpn", record.name()},
                        {"site", site.name},
                        {"vpn_id", record.id.value()},
                        {"hose_id", site.hose.value()},
                        {"key", call.controller.ce_requests.key_of(record, site).hex()},
                        {"peers", std::move(peers)}});
}

Reply replace_key(const Call& call) {
  const auto decide = [&](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    const Result<const Site*> site = site_named(record.vpn(), call.path_value("site"));
    if (!site) return pass_on(site);
    replace_site_key(transaction, record, **site);
    return {};
  };
  const ChangeResult<RecordPtr> changed =
      call.controller.provisioning.change({call.caller(), call.path_value()}, decide);
  if (!changed) return pass_on(changed);
  const VpnRecord& record = **changed;
  return show_key(call, record, *site_named(record.vpn(), call.path_value("site")).value());
}

}  // namespace

std::vector<Route> usage_routes() {
  constexpr Requirement reads{Role::viewer};
  constexpr Requirement changes{Role::operator_};
  return {
      {"POST", "/vpns/{name}/usage", changes, post_vpn_usage, {wait_parameter}},
      {"POST", "/vpns/{name}/sites/{site}/usage", changes, post_site_usage, {wait_parameter}},
      {"GET", "/vpns/{name}/sites/{site}/usage", reads,
       [](const Call& call) { return with_site(call, show_usage); }},
      {"GET", "/vpns/{name}/sites/{site}/key", changes,
       [](const Call& call) { return with_site(call, show_key); }},
      {"POST", "/vpns/{name}/sites/{site}/key", changes, replace_key},
  };
}

}  // namespace hydrant::api
