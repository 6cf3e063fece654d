// The controller's Prometheus metrics.
#pragma once

#include <chrono>
#include <memory>

#include "controller/controller.hpp"

namespace hydrant::api {

// Produces the answer to GET /metrics. Counters and histograms are updated as things happen, by the
// API's handlers and by a listener on commits. Gauges are read from the controller at each scrape.
// The class is thread-safe.
class Metrics {
 public:
  explicit Metrics(Controller& controller);

  // Counts one request. `route` must be the route's pattern, such as "/vpns/{name}". The request's
  // own path would create a new time series for every name.
  void count_request(std::string_view method, std::string_view route, int status);
  void count_refusal(std::string_view obstacle);

  // Runs `work`, records how long it took, and returns its result.
  template <typename Work>
  auto time_planning(const char* operation, Work work) {
    const auto start = std::chrono::steady_clock::now();
    auto outcome = work();
    add_planning(operation, std::chrono::steady_clock::now() - start);
    return outcome;
  }

  // Returns all metrics in Prometheus's text exposition format.
  [[nodiscard]] std::string text() const;

 private:
  struct Gathered;

  void add_planning(const char* operation, std::chrono::duration<double> time);

  Controller& controller_;
  // Shared with the state manager's listener, which may outlive this object.
  std::shared_ptr<Gathered> gathered_;
};

}  // namespace hydrant::api
