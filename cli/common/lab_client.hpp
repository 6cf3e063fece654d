// The client through which `hydrant vpn trace` and `hydrant vpn play` reach the lab.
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

// Calls the lab's control port on behalf of one VPN. The lab knows the VPN and its sites only by
// their VPN ID and hose IDs. So this class first fetches the VPN from the controller, in order to
// translate names into those IDs.
class LabClient {
 public:
  using Json = RestClient::Json;

  // Fetches the VPN with this name from the controller.
  static Result<LabClient> open(const LabOptions& options, const std::string& name);

  [[nodiscard]] const RestClient& rest() const { return rest_; }
  // Returns the VPN as the controller's API shows it.
  [[nodiscard]] const Json& view() const { return view_; }
  // Returns the names of the VPN's sites. Here, a SiteId is an index into this list.
  [[nodiscard]] std::vector<std::string_view> site_names() const;
  [[nodiscard]] std::string site_name(SiteId site) const;

  // Returns {"vpn_id", "from", "to"}, by which the lab identifies the traffic between two sites.
  // Fails if either site is cut off, unless both are on the same island.
  [[nodiscard]] Result<Json> flow_endpoints(SiteId from, SiteId to) const;
  // Returns the lab's answer, or an error that explains its refusal.
  [[nodiscard]] Result<Json> post_to_lab(const std::string& path, const Json& body) const;

 private:
  LabClient(RestClient rest, http::Client lab, Json view)
      : rest_(std::move(rest)), lab_(std::move(lab)), view_(std::move(view)) {}

  RestClient rest_;
  http::Client lab_;
  Json view_;
};

// Returns the name of a row's link, such as "par-lon", or "par-lon/2" for a component of a bundle.
std::string lane_text(const RestClient::Json& row);

}  // namespace hydrant::cli
