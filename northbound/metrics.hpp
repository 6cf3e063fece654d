// What Prometheus is told. Counts and times are gathered as they happen, and the rest is read from
// the controller at each scrape.
#pragma once

#include <chrono>
#include <memory>

#include "controller/controller.hpp"

namespace hydrant::api {

class Metrics {
 public:
  explicit Metrics(Controller& controller);

  // `route` is the pattern and not the path, so that there is a bounded number of them.
  void count_request(std::string_view method, std::string_view route, int status);
  void count_refusal(std::string_view obstacle);

  template <typename Work>
  auto time_planning(const char* operation, Work work) {
    const auto start = std::chrono::steady_clock::now();
    auto outcome = work();
    add_planning(operation, std::chrono::steady_clock::now() - start);
    return outcome;
  }

  // In the text exposition format.
  [[nodiscard]] std::string text() const;

 private:
  struct Gathered;

  void add_planning(const char* operation, std::chrono::duration<double> time);

  Controller& controller_;
  std::shared_ptr<Gathered> gathered_;  // with the journal's listener, which may outlive this
};

}  // namespace hydrant::api
