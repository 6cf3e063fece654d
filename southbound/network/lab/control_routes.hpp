// The routes of the lab's control port: what the routers hold, and the fault switches.
#pragma once

#include <functional>

#include "southbound/network/lab/network.hpp"
#include "support/http/server.hpp"

namespace hydrant::lab {

// Runs a handler while nothing else touches the network.
using NetworkAccess =
    std::function<http::Response(const std::function<http::Response(Network&, session::Time)>&)>;

using TopologyReader = std::function<Result<Topology>(std::string_view bytes)>;

void add_control_routes(http::Server& server, const NetworkAccess& access,
                        const TopologyReader& read);

}  // namespace hydrant::lab
