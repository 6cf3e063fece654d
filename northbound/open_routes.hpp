// The routes that need no token: health, readiness, the OpenAPI document and the API's reference.
#pragma once

#include "controller/state/state_manager.hpp"
#include "support/http/server.hpp"

namespace hydrant::api {

void mount_open_routes(http::Server& server, const StateManager& state_manager);

}  // namespace hydrant::api
