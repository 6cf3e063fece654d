// What the API keeps between requests.
#pragma once

#include <atomic>

#include "controller/service/what_if/savings.hpp"
#include "northbound/access.hpp"
#include "northbound/metrics.hpp"

namespace hydrant::api {

struct Context {
  Context(Controller& controller, const Access& tokens) : access(tokens), metrics(controller) {}

  const Access& access;
  Metrics metrics;
  Savings savings;
  std::atomic<int> event_streams = 0;
};

}  // namespace hydrant::api
