// The controller's values as the JSON that the REST API returns.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/service/provisioning/provisioning.hpp"
#include "controller/service/what_if/what_if.hpp"
#include "controller/vpn_status.hpp"
#include "support/http/message.hpp"

namespace hydrant::api {

using Json = nlohmann::ordered_json;

// A VPN of 500 sites, any to any. An answer is built in memory, at about a kilobyte a route.
inline constexpr std::size_t most_routes = 250'000;

// Which routes a plan is to list.
struct RouteChoice {
  bool is_wanted = false;
  std::optional<std::string> from;  // sites
  std::optional<std::string> to;
  std::size_t most = most_routes;  // past this, it lists none
};

Json plan_view(const Topology& topology, const Vpn& vpn, const Plan& plan,
               const RouteChoice& routes);
// As much of it as is the caller's to see.
Json vpn_view(const VpnRecord& record, const VpnStatus& status, const Caller& caller,
              const RouteChoice& routes);
// Adds `state`, and `unconfirmed_since` if there is one, so that no state is shown without it.
void add_state(Json& view, const VpnStatus& status);
std::string etag_of(const VpnRecord& record);
Json arc_view(const Network& network, const Ledger& ledger, ArcId arc);
Json evacuation_view(const Evacuation& evacuation);
Json impact_view(const Topology& topology, const FailureImpact& impact);
Json sweep_view(const Topology& topology, const std::vector<FailureImpact>& ranked);
Json time_view(Instant time);
Json event_view(const Event& event);

std::string json_text(const Json& value);
http::Response json_response(const Json& body, int status = 200);
http::Response problem_of(const Rejection& rejection, const std::string& leader);

}  // namespace hydrant::api
