// The state that the API's handlers share between requests.
#pragma once

#include <atomic>

#include "controller/service/what_if/savings.hpp"
#include "northbound/access.hpp"
#include "northbound/metrics.hpp"

namespace hydrant::api {

struct Context {
  Context(Controller& controller, const Access& api_access)
      : access(api_access), metrics(controller) {}

  const Access& access;
  Metrics metrics;
  Savings savings;                     // caches how much each VPN saves over the `pipe` model
  std::atomic<int> event_streams = 0;  // how many streams of server-sent events are open
};

}  // namespace hydrant::api
