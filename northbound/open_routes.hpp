// What is served without a token: health, readiness, and the API's reference.
#pragma once

#include "controller/state/state_manager.hpp"
#include "support/http/server.hpp"

namespace hydrant::api {

void mount_open_routes(http::Server& server, const StateManager& state_manager);

}  // namespace hydrant::api
