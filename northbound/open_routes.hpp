// What is served without a token: health, readiness, and the API's reference.
#pragma once

#include "controller/state/journal.hpp"
#include "support/http/server.hpp"

namespace hydrant::api {

void mount_open_routes(http::Server& server, const Journal& journal);

}  // namespace hydrant::api
