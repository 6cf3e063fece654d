// What the control ports of the lab and of a standalone router have in common: the token check and
// the JSON that both serve.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "southbound/network/router/router.hpp"
#include "support/http/server.hpp"

namespace hydrant::control {

// Makes the server answer 401 to every request that lacks this bearer token.
void require_token(http::Server& server, std::string token);

// Returns a 200 with this body.
http::Response json_response(const nlohmann::ordered_json& body);
// Returns a 200 with the body, or the problem document for the error.
http::Response json_or_problem(const Result<nlohmann::ordered_json>& body);

// Returns a JSON object whose fields "link", "from" and "to" name one direction of a link. The
// caller adds its own fields.
nlohmann::ordered_json arc_row(const Topology& topology, ArcId arc);

// Returns the body of GET /summary.
nlohmann::ordered_json summary_json(const router::Summary& summary);

}  // namespace hydrant::control
