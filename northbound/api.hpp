// The REST API: every route, behind its checks.
#pragma once

#include "controller/controller.hpp"
#include "northbound/access.hpp"
#include "support/http/server.hpp"

namespace hydrant::api {

// The controller and the access must outlive the server.
void mount(http::Server& server, Controller& controller, const Access& access);

}  // namespace hydrant::api
