// Finds the handler for a method and a path.
#pragma once

#include <string>
#include <vector>

#include "support/http/server.hpp"

namespace hydrant::http {

class Routes {
 public:
  void add(std::string method, std::string_view pattern, Server::Handler handler);

  // Fills in the request's `names`. With no such route, gives the 404 or the 405.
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
