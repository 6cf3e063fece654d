// The entry point of the REST API.
#pragma once

#include "controller/controller.hpp"
#include "northbound/access.hpp"
#include "support/http/server.hpp"

namespace hydrant::api {

// Adds all routes of the API to the server, with the checks of token, role and query that precede
// each handler. `controller` and `access` must outlive the server.
void mount(http::Server& server, Controller& controller, const Access& access);

}  // namespace hydrant::api
