// The routes of the lab's control port that send packets: POST /probes and POST /traffic.
#pragma once

#include "southbound/network/lab/control.hpp"

namespace hydrant::lab {

void add_traffic_routes(http::Server& server, const Access& access);

}  // namespace hydrant::lab
