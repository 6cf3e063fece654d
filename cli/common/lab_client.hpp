// What `hydrant vpn trace` and `play` share. The controller knows the names and the plan; the lab
// knows only the numbers that were signalled, and where packets really go.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/common/rest_client.hpp"
#include "controller/model/ids.hpp"

namespace hydrant::cli {

struct LabOptions {
  RestOptions rest;
  Endpoint lab{"127.0.0.1", 8082};
};

void add_lab_options(Command& command, LabOptions& options);

// One VPN, as the controller has it.
class LabClient {
 public:
  using Json = RestClient::Json;

  static Result<LabClient> open(const LabOptions& options, const std::string& name);

  [[nodiscard]] const RestClient& rest() const { return rest_; }
  [[nodiscard]] const Json& view() const { return view_; }
  // A SiteId is a position in this list.
  [[nodiscard]] std::vector<std::string_view> site_names() const;
  [[nodiscard]] std::string site_name(SiteId site) const;

  // How the lab names the traffic between two sites.
  [[nodiscard]] Result<Json> flow_endpoints(SiteId from, SiteId to) const;
  [[nodiscard]] Result<Json> post_to_lab(const std::string& path, const Json& body) const;

 private:
  LabClient(RestClient rest, http::Client lab, Json view)
      : rest_(std::move(rest)), lab_(std::move(lab)), view_(std::move(view)) {}

  RestClient rest_;
  http::Client lab_;
  Json view_;
};

// "par-lon", or for one component of a bundle "par-lon/2".
std::string lane_text(const RestClient::Json& row);

}  // namespace hydrant::cli
