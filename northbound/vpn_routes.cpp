// /vpns: VPNs and their sites.
#include <nlohmann/json.hpp>

#include "controller/formats/vpn_reader.hpp"
#include "controller/model/limits.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"
#include "support/secret.hpp"

namespace hydrant::api {
namespace {

RouteChoice routes_asked(const Call& call) {
  return {call.flag("routes"), call.text("from"), call.text("to")};
}

Subject subject_of(const Call& call) {
  Subject subject{call.caller(), call.name(), call.header("if-match")};
  if (subject.version == "*") subject.version.reset();
  if (subject.version) std::erase(*subject.version, '"');
  return subject;
}

http::Response show(const Call& call, const VpnRecord& record, int status = 200) {
  http::Response response = json_response(vpn_view(record, routes_asked(call)), status);
  response.headers["ETag"] = '"' + record.version() + '"';
  return response;
}

// One that someone else deleted during the wait is shown as it was admitted.
Reply show_settled(const Call& call, const Answer<RecordPtr>& changed, int status = 200) {
  if (!changed) return pass_on(changed);
  const std::vector<RecordPtr> settled = call.settled({*changed});
  return show(call, settled.empty() ? **changed : *settled.front(), status);
}

Json items_of(const Call& call, const std::vector<RecordPtr>& records) {
  Json items = Json::array();
  for (const RecordPtr& record : records) items.push_back(vpn_view(*record, routes_asked(call)));
  return items;
}

std::optional<Receipt> receipt_for(const Call& call) {
  const std::optional<std::string> key = call.header("idempotency-key");
  if (!key) return std::nullopt;
  return Receipt{digest_of(call.caller().name + '\n' + *key), digest_of(call.request.body),
                 call.controller.journal.now()};
}

Reply create(const Call& call) {
  const TopologyPtr topology = call.network()->backbone().topology;
  Result<VpnFile> file = read_vpns(call.request.body, *topology);
  if (!file) return pass_on(file);
  const auto created = call.controller.provisioning.create(
      call.caller(), {topology, std::move(file->vpns), receipt_for(call)});
  if (!created) return pass_on(created);
  if (file->is_list) return json_response({{"items", items_of(call, call.settled(*created))}}, 201);

  Reply reply = show_settled(call, created->front(), 201);
  reply->headers["Location"] = "/api/v1/vpns/" + http::escape(created->front()->name());
  return reply;
}

Reply list(const Call& call) {
  const std::size_t limit = call.number("limit").value_or(default_limit);
  std::vector<RecordPtr> page = call.controller.journal.read([&](const Durable& durable) {
    const Inventory::ByName& all = durable.inventory.vpns();
    std::vector<RecordPtr> found;
    for (auto next = all.upper_bound(call.text("after").value_or(""));
         next != all.end() && found.size() <= limit; ++next) {
      if (call.caller().sees(*next->second)) found.push_back(next->second);
    }
    return found;
  });
  const bool has_more = page.size() > limit;
  if (has_more) page.pop_back();
  return json_response(
      {{"items", items_of(call, page)}, {"next", has_more ? Json(page.back()->name()) : Json()}});
}

Reply get(const Call& call) {
  const Result<RecordPtr> record = call.controller.journal.read(
      [&](const Durable& durable) { return look_up(durable.inventory, subject_of(call)); });
  if (!record) return pass_on(record);
  return show(call, **record);
}

Reply amend(const Call& call, const Provisioning::Edit& edit) {
  return show_settled(call, call.controller.provisioning.amend(subject_of(call), edit));
}

Reply replace(const Call& call) {
  return amend(call, [&](const Topology& topology, const Vpn& /*old*/) {
    return read_vpns(call.request.body, topology, {.name = call.name()}).map([](VpnFile file) {
      return std::move(file.vpns.front());
    });
  });
}

Reply remove(const Call& call) {
  const Answer<RecordPtr> removed = call.controller.provisioning.remove(subject_of(call));
  if (!removed) return pass_on(removed);
  const std::vector<RecordPtr> left = call.settled({*removed});
  return left.empty() ? http::Response{.status = 204} : show(call, *left.front(), 202);
}

Result<std::vector<Site>::iterator> site_named(const Call& call, Vpn& vpn) {
  const auto site = std::ranges::find(vpn.sites, call.name("site"), &Site::name);
  if (site != vpn.sites.end()) return site;
  return fail(ErrorKind::not_found, "VPN '{}' has no site '{}'", vpn.name, call.name("site"));
}

Reply put_site(const Call& call) {
  return amend(call, [&](const Topology& topology, Vpn vpn) -> Result<Vpn> {
    Result<Site> site = read_site(call.request.body, topology, call.name("site"), nullptr);
    if (!site) return pass_on(site);
    if (const auto old = site_named(call, vpn)) {
      **old = std::move(*site);
    } else if (vpn.sites.size() < limits::sites) {
      vpn.sites.push_back(std::move(*site));
    } else {
      return fail(ErrorKind::too_large, "a VPN has at most {} sites", limits::sites);
    }
    return vpn;
  });
}

Reply patch_site(const Call& call) {
  return amend(call, [&](const Topology& topology, Vpn vpn) -> Result<Vpn> {
    const auto old = site_named(call, vpn);
    if (!old) return pass_on(old);
    Result<Site> site = read_site(call.request.body, topology, call.name("site"), &**old);
    if (!site) return pass_on(site);
    **old = std::move(*site);
    return vpn;
  });
}

Reply remove_site(const Call& call) {
  return amend(call, [&](const Topology& /*topology*/, Vpn vpn) -> Result<Vpn> {
    const auto site = site_named(call, vpn);
    if (!site) return pass_on(site);
    if (vpn.sites.size() == 1) {
      return fail(ErrorKind::invalid, "'{}' is the last site of VPN '{}': delete the VPN instead",
                  call.name("site"), vpn.name);
    }
    vpn.sites.erase(*site);
    return vpn;
  });
}

Reply reoptimize(const Call& call) {
  return show_settled(call, call.controller.provisioning.reoptimize(subject_of(call)));
}

Reply reoptimize_all(const Call& call) {
  const auto moved = call.controller.provisioning.reoptimize_all(call.caller());
  if (!moved) return pass_on(moved);
  call.await(*moved);
  return json_response({{"moved", *moved}});
}

}  // namespace

std::vector<Route> vpn_routes() {
  constexpr Parameter routes{"routes", Parameter::Kind::flag};
  const std::vector<Parameter> changing{wait_parameter, routes};
  constexpr Need reads{Role::viewer};
  constexpr Need changes{Role::operator_};
  return {
      {"POST", "/vpns", changes, create, changing},
      {"GET", "/vpns", reads, list, {limit_parameter, {"after"}, routes}},
      {"GET", "/vpns/{name}", reads, get, {routes, {"from"}, {"to"}}},
      {"PUT", "/vpns/{name}", changes, replace, changing},
      {"DELETE", "/vpns/{name}", changes, remove, changing},
      {"PUT", "/vpns/{name}/sites/{site}", changes, put_site, changing},
      {"PATCH", "/vpns/{name}/sites/{site}", changes, patch_site, changing},
      {"DELETE", "/vpns/{name}/sites/{site}", changes, remove_site, changing},
      {"POST", "/vpns/{name}/reoptimize", changes, reoptimize, changing},
      {"POST", "/reoptimize", changes, reoptimize_all, {wait_parameter}},
  };
}

}  // namespace hydrant::api
