// Finds the handler for a method and a path.
#pragma once

#include <string>
#include <vector>

#include "support/http/server.hpp"

namespace hydrant::http {

// A server's routing table. Paths are compared segment by segment, and the first route that matches
// wins. A HEAD request matches the routes for GET.
class Routes {
 public:
  void add(std::string method, std::string_view pattern, Server::Handler handler);

  // Returns the request's handler and fills in its `names`. If no route matches, returns the 404 or
  // 405 response instead.
  tl::expected<const Server::Handler*, Response> match(Request& request) const;

 private:
  struct Route {
    std::string method;
    std::vector<std::string> segments;
    Server::Handler handler;
  };

  std::vector<Route> routes_;
};

}  // namespace hydrant::http
