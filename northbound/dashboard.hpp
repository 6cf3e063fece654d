// Serves the dashboard at /. Its files need no token, because all its data comes from the API.
#pragma once

#include "support/http/server.hpp"

namespace hydrant::api {

void mount_dashboard(http::Server& server);

}  // namespace hydrant::api
