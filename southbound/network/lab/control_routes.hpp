// The routes of the lab's control port that show what the routers hold, inject faults and replace
// the topology.
#pragma once

#include <functional>

#include "southbound/network/lab/network.hpp"
#include "support/http/server.hpp"

namespace hydrant::lab {

// Runs a handler while nothing else uses the network, and returns its response.
using NetworkAccess =
    std::function<http::Response(const std::function<http::Response(Network&, session::Time)>&)>;

// Parses the body of PUT /topology.
using TopologyReader = std::function<Result<Topology>(std::string_view bytes)>;

void add_control_routes(http::Server& server, const NetworkAccess& access,
                        const TopologyReader& read);

}  // namespace hydrant::lab
