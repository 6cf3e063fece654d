// The routes under /vpns that create, show, change and delete VPNs and their sites.
#include <nlohmann/json.hpp>

#include "controller/model/limits.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"
#include "northbound/context.hpp"
#include "northbound/selection.hpp"
#include "northbound/views.hpp"
#include "support/secret.hpp"

namespace hydrant::api {
namespace {

constexpr Parameter force_parameter{"force", Parameter::Kind::flag};

RouteChoice requested_routes(const Call& call) {
  return {call.flag("routes"), call.text("from"), call.text("to")};
}

// Returns the VPN version that If-Match demands, or nothing if any version will do. The header may
// list several ETags, and a compressing proxy may prefix them with "W/", so the function searches
// it for the VPN's current ETag. If that ETag is absent, it returns the header's own text, which
// matches no version and so gets the request rejected as out of date.
std::optional<std::string> expected_version(const Call& call) {
  const std::optional<std::string> tags = call.header("if-match");
  if (!tags || tags == "*") return std::nullopt;
  if (const Result<RecordPtr> record = call.vpn()) {
    if (tags->find(etag_of(**record)) != std::string::npos) return (*record)->version();
  }
  return tags;
}

VpnSelector selector_of(const Call& call) {
  return {call.caller(), call.path_value(), expected_version(call)};
}

using Notes = std::vector<std::string>;

http::Response show(const Call& call, const VpnRecord& record, int status = 200,
                    const Notes& notes = {}) {
  const VpnStatus vpn_status = StatusView(call.controller).of(record);
  Json view = vpn_view(record, vpn_status, call.caller(), requested_routes(call));
  if (!notes.empty()) view["notes"] = notes;
  http::Response response = json_response(view, status);
  response.headers["ETag"] = etag_of(record);
  return response;
}

// Shows the changed VPN. With ?wait=true, it first waits for the routers. If someone else deletes
// the VPN during the wait, the response shows the VPN as it was admitted.
Reply show_after_wait(const Call& call, const ChangeResult<RecordPtr>& changed, int status = 200,
                      const Notes& notes = {}) {
  if (!changed) return pass_on(changed);
  const std::vector<RecordPtr> settled = call.wait_if_asked({*changed});
  return show(call, settled.empty() ? **changed : *settled.front(), status, notes);
}

http::Response show_created(const Call& call, const std::vector<RecordPtr>& records,
                            const Notes& notes) {
  Json view{{"items", Json::array()}};
  if (!notes.empty()) view["notes"] = notes;
  const std::vector<RecordPtr> settled = call.wait_if_asked(records);
  const StatusView statuses(call.controller);
  for (const RecordPtr& record : settled) {
    view["items"].push_back(
        vpn_view(*record, statuses.of(*record), call.caller(), requested_routes(call)));
  }
  return json_response(view, 201);
}

// Returns the receipt for a call with an Idempotency-Key. The request's digest covers the body and
// the parameters that affect its meaning.
std::optional<IdempotencyReceipt> receipt_for(const Call& call) {
  const std::string key = call.header("idempotency-key").value_or("");
  if (key.empty()) return std::nullopt;
  std::string asked = digest_of(call.request.body);
  for (const auto& [name, value] : call.request.query) {
    if (name == name_parameter.name || name == site_pe_parameter.name) asked += '\n' + value;
  }
  return IdempotencyReceipt{digest_of(call.caller().name + '\n' + key), digest_of(asked),
                            call.controller.state_manager.now()};
}

Reply create(const Call& call) {
  const TopologyPtr topology = call.network()->backbone().topology;
  Result<VpnFile> file = call.vpns_in_body(*topology);
  if (!file) return pass_on(file);
  const auto created = call.context.metrics.time_planning("create", [&] {
    return call.controller.provisioning.create(
        call.caller(), {topology, std::move(file->vpns), receipt_for(call)});
  });
  if (!created) return pass_on(created);
  if (file->is_list) return show_created(call, *created, file->notes);

  Reply reply = show_after_wait(call, created->front(), 201, file->notes);
  reply->headers["Location"] = "/api/v1/vpns/" + http::escape(created->front()->name());
  return reply;
}

Reply list(const Call& call) {
  const StatusView statuses(call.controller);
  const auto records = select_page(call, statuses);
  if (!records) return pass_on(records);
  const RouteChoice choice = requested_routes(call);
  // A page ends early once its VPNs could have `most_routes` routes between them. The square of a
  // VPN's number of sites serves as an upper bound on its routes.
  std::size_t routes = 0;
  const auto view = [&](const VpnRecord& record) {
    if (choice.is_wanted) routes += record.vpn().sites.size() * record.vpn().sites.size();
    return vpn_view(record, statuses.of(record), call.caller(), choice);
  };
  return PageWriter{view, [&] { return routes >= most_routes; }}.write(call, *records);
}

Reply get(const Call& call) {
  const Result<RecordPtr> record = call.vpn();
  if (!record) return pass_on(record);
  return show(call, **record);
}

ChangeResult<RecordPtr> apply_edit(const Call& call, const Provisioning::Edit& edit) {
  return call.context.metrics.time_planning(
      "change", [&] { return call.controller.provisioning.amend(selector_of(call), edit); });
}

Reply amend(const Call& call, const Provisioning::Edit& edit) {
  return show_after_wait(call, apply_edit(call, edit));
}

Reply replace(const Call& call) {
  Notes notes;
  const auto changed = apply_edit(call, [&](const Topology& topology, const Vpn& old) {
    return call.vpns_in_body(topology, &old).map([&](VpnFile file) {
      notes = std::move(file.notes);
      return std::move(file.vpns.front());
    });
  });
  return show_after_wait(call, changed, 200, notes);
}

Reply remove_by_force(const Call& call) {
  if (const Result<> allowed = call.principal.meets({Role::admin, true}); !allowed) {
    return fail(ErrorKind::forbidden, "query: force: {}", allowed.error().message);
  }
  const ChangeResult<> removed = call.controller.remove_by_force(selector_of(call));
  if (!removed) return pass_on(removed);
  return http::Response{.status = 204};
}

Reply remove(const Call& call) {
  if (call.flag(force_parameter.name)) return remove_by_force(call);
  const ChangeResult<RecordPtr> removed = call.controller.provisioning.remove(selector_of(call));
  if (!removed) return pass_on(removed);
  const std::vector<RecordPtr> left = call.wait_if_asked({*removed});
  return left.empty() ? http::Response{.status = 204} : show(call, *left.front(), 202);
}

Result<std::vector<Site>::iterator> requested_site(const Call& call, Vpn& vpn) {
  return site_named(vpn, call.path_value("site")).map([&](const Site* site) {
    return vpn.sites.begin() + (site - vpn.sites.data());
  });
}

Reply put_site(const Call& call) {
  return amend(call, [&](const Topology& topology, Vpn vpn) -> Result<Vpn> {
    Result<Site> site = read_site(call.request.body, topology, call.path_value("site"), nullptr);
    if (!site) return pass_on(site);
    if (const auto old = requested_site(call, vpn)) {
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
    const auto old = requested_site(call, vpn);
    if (!old) return pass_on(old);
    Result<Site> site = read_site(call.request.body, topology, call.path_value("site"), &**old);
    if (!site) return pass_on(site);
    **old = std::move(*site);
    return vpn;
  });
}

Reply remove_site(const Call& call) {
  return amend(call, [&](const Topology& /*topology*/, Vpn vpn) -> Result<Vpn> {
    const auto site = requested_site(call, vpn);
    if (!site) return pass_on(site);
    if (vpn.sites.size() == 1) {
      return fail(ErrorKind::invalid, "'{}' is the last site of VPN '{}': delete the VPN instead",
                  call.path_value("site"), vpn.name);
    }
    vpn.sites.erase(*site);
    return vpn;
  });
}

Reply reoptimize(const Call& call) {
  return show_after_wait(call, call.controller.provisioning.reoptimize(selector_of(call)));
}

Reply reoptimize_all(const Call& call) {
  const auto moved = call.controller.provisioning.reoptimize_all(call.caller());
  if (!moved) return pass_on(moved);
  call.wait_for_names_if_asked(*moved);
  return json_response({{"moved", *moved}});
}

}  // namespace

std::vector<Route> vpn_routes() {
  constexpr Parameter routes = routes_parameter;
  const std::vector<Parameter> changing{wait_parameter, routes};
  constexpr Requirement reads{Role::viewer};
  constexpr Requirement changes{Role::operator_};
  constexpr Requirement reroutes{Role::operator_, true};
  return {
      {"POST",
       "/vpns",
       changes,
       create,
       {wait_parameter, routes, name_parameter, site_pe_parameter}},
      {"GET", "/vpns", reads, list, filter_parameters({limit_parameter, after_parameter, routes})},
      {"GET", "/vpns/{name}", reads, get, {routes, {"from"}, {"to"}}},
      {"PUT", "/vpns/{name}", changes, replace, {wait_parameter, routes, site_pe_parameter}},
      {"DELETE", "/vpns/{name}", changes, remove, {wait_parameter, routes, force_parameter}},
      {"PUT", "/vpns/{name}/sites/{site}", changes, put_site, changing},
      {"PATCH", "/vpns/{name}/sites/{site}", changes, patch_site, changing},
      {"DELETE", "/vpns/{name}/sites/{site}", changes, remove_site, changing},
      {"POST", "/vpns/{name}/reoptimize", reroutes, reoptimize, changing},
      {"POST", "/reoptimize", reroutes, reoptimize_all, {wait_parameter}},
  };
}

}  // namespace hydrant::api
