// Converts the controller's values to the JSON that the REST API returns.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "controller/service/maintenance/evacuation.hpp"
#include "controller/service/provisioning/provisioning.hpp"
#include "controller/service/what_if/what_if.hpp"
#include "controller/vpn_status.hpp"
#include "support/http/message.hpp"

namespace hydrant::api {

using Json = nlohmann::ordered_json;

// The most routes that a plan lists, which is enough for 500 sites that all talk to each other. An
// answer is built in memory, and takes about a kilobyte for each route.
inline constexpr std::size_t most_routes = 250'000;

// Which of a plan's routes to list.
struct RouteChoice {
  bool is_wanted = false;
  std::optional<std::string> from;  // if set, only the routes from this site
  std::optional<std::string> to;    // if set, only the routes to this site
  std::size_t most = most_routes;   // if more routes than this match, none is listed
};

Json plan_view(const Topology& topology, const Vpn& vpn, const Plan& plan,
               const RouteChoice& routes);
// Returns the VPN as the caller may see it. A customer sees neither its plans nor the numbers by
// which the routers know it.
Json vpn_view(const VpnRecord& record, const VpnStatus& status, const Caller& caller,
              const RouteChoice& routes);
// Adds `state` to the view, and `unconfirmed_since` if it applies. Every view of a VPN's state uses
// this, so that an unconfirmed state is always marked.
void add_state(Json& view, const VpnStatus& status);
std::string etag_of(const VpnRecord& record);
// Returns the capacity, booking and state of one direction of a link.
Json arc_view(const Network& network, const Ledger& ledger, ArcId arc);
Json evacuation_view(const Evacuation& evacuation);
Json impact_view(const Topology& topology, const FailureImpact& impact);
// Returns the answer to a what-if request that names no failure, and so tries each in turn.
Json sweep_view(const Topology& topology, const std::vector<FailureImpact>& ranked);
// Returns the time in UTC, in the format of RFC 3339 with milliseconds.
Json time_view(Instant time);
Json event_view(const Event& event);

// Returns compact JSON, in which any invalid UTF-8 is replaced.
std::string json_text(const Json& value);
http::Response json_response(const Json& body, int status = 200);
// Returns the RFC 9457 problem response for a rejection. If `leader` is not empty, the response
// gives it as the address of the leader.
http::Response problem_of(const Rejection& rejection, const std::string& leader);

}  // namespace hydrant::api
