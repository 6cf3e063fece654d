// The routes of the lab's control port that send packets: POST /probes and POST /traffic.
#pragma once

#include "southbound/network/lab/control_routes.hpp"

namespace hydrant::lab {

void add_traffic_routes(http::Server& server, const NetworkAccess& access);

}  // namespace hydrant::lab
