#include "cli/common/lab_client.hpp"

#include <algorithm>
#include <set>

#include "cli/common/token.hpp"

namespace hydrant::cli {
namespace {

bool share_an_island(const RestClient::Json& vpn, const std::string& from, const std::string& to) {
  return std::ranges::any_of(vpn.value("islands", RestClient::Json::array()),
                             [&](const RestClient::Json& island) {
                               const std::set<std::string> sites = island.at("sites");
                               return sites.contains(from) && sites.contains(to);
                             });
}

}  // namespace

void add_lab_options(Command& command, LabOptions& options) {
  command.option("--lab", options.lab, "The lab's control port");
  add_rest_options(command, options.rest);
}

Result<LabClient> LabClient::open(const LabOptions& options, const std::string& name) {
  const Result<RestClient> rest = RestClient::open(options.rest);
  if (!rest) return pass_on(rest);
  Result<Json> view = rest->call("GET", ApiPath("/vpns") / name);
  if (!view) return pass_on(view);
  return client_token().map([&](const std::string& token) {
    return LabClient(*rest, {options.lab, token}, std::move(*view));
  });
}

std::vector<std::string_view> LabClient::site_names() const {
  std::vector<std::string_view> names;
  for (const Json& site : view_.at("sites")) {
    names.emplace_back(site.at("name").get_ref<const std::string&>());
  }
  return names;
}

std::string LabClient::site_name(SiteId site) const {
  return view_.at("sites").at(site.value()).at("name");
}

Result<LabClient::Json> LabClient::flow_endpoints(SiteId from, SiteId to) const {
  const bool are_on_one_island = share_an_island(view_, site_name(from), site_name(to));
  for (const Json& row : view_.value("cut_off", Json::array())) {
    const bool is_an_end = row.at("site") == site_name(from) || row.at("site") == site_name(to);
    if (!is_an_end || are_on_one_island) continue;
    return fail(ErrorKind::failed, "site '{}' is cut off: {}", cell(row, "site"),
                cell(row, "reason"));
  }
  const Json& ids = view_.at("signalled_as");
  return Json{{"vpn_id", ids.at("vpn_id")},
              {"from", ids.at("hose_ids").at(site_name(from))},
              {"to", ids.at("hose_ids").at(site_name(to))}};
}

Result<LabClient::Json> LabClient::post_to_lab(const std::string& path, const Json& body) const {
  const Result<http::Response> reply = lab_.call("POST", path, body.dump());
  if (!reply) return fail(reply.error().kind, "--lab: {}", reply.error().message);
  Json content = Json::parse(reply->body, nullptr, false);
  if (reply->status == 200 && content.is_object()) return content;
  const std::string detail = content.is_object() ? cell(content, "detail") : "";
  if (reply->status == 413 || reply->status == 422) return fail(ErrorKind::invalid, "{}", detail);
  if (view_.at("signalled_as").contains("labels")) {
    return fail(ErrorKind::failed,
                "the lab cannot send a VPN's traffic under the standard profile, as its routers "
                "know no hoses");
  }
  return fail(ErrorKind::failed, "the lab at {} answered {}: {} (the VPN is {}{})",
              lab_.server.text(), reply->status, detail, cell(view_, "state"),
              view_.contains("unconfirmed_since") ? ", and unconfirmed: see `hydrant agents`" : "");
}

std::string lane_text(const RestClient::Json& row) {
  const bool has_component = !row.value("component", RestClient::Json()).is_null();
  return cell(row, "link") + (has_component ? "/" + row.at("component").dump() : "");
}

}  // namespace hydrant::cli
