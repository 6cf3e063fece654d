// The routes of a standalone router's control port, all of which are read-only.
#pragma once

#include "southbound/network/standalone/router_loop.hpp"
#include "southbound/network/standalone/site_forwarding.hpp"
#include "support/http/server.hpp"

namespace hydrant::standalone {

// Adds GET /links, /summary and /counters, and GET /forwarding unless `forwarding` is null. Every
// request must bear the token. `loop` and `forwarding` must outlive the server.
void add_control_routes(http::Server& server, std::string token, RouterLoop& loop,
                        SiteForwarding* forwarding);

}  // namespace hydrant::standalone
