// The lab, the controller and the agent, as three child processes of the demo.
#pragma once

#include <filesystem>
#include <optional>

#include "support/child_process.hpp"
#include "support/descriptor.hpp"
#include "support/endpoint.hpp"

namespace hydrant::cli {

// Returns the path of the running executable.
std::filesystem::path own_program();

// Starts the three processes on free ports, connects them to each other, and stops them when it is
// destroyed.
class DemoStack {
 public:
  // Starts the three processes, with the REST API on `listen`. They inherit the API token from
  // HYDRANT_TOKEN, which the caller must have set.
  static Result<DemoStack> start(const std::filesystem::path& topology,
                                 const std::filesystem::path& data, const Endpoint& listen,
                                 bool insecure);

  // These return the addresses at which this host reaches the API and the lab's control port.
  [[nodiscard]] const Endpoint& rest() const { return rest_; }
  [[nodiscard]] const Endpoint& lab() const { return lab_; }
  // Returns whether all three processes are still running.
  [[nodiscard]] bool is_running();

 private:
  struct Child {
    Descriptor output;  // a pipe from the child's standard output
    ChildProcess process;
  };

  DemoStack() = default;
  static Result<> launch(std::optional<Child>& child, const std::vector<std::string>& arguments);
  static Result<Endpoint> next_endpoint(const Child& child, std::string_view name);

  // Members are destroyed in reverse order, so the agent stops first and the lab last.
  std::optional<Child> lab_process_;
  std::optional<Child> controller_;
  std::optional<Child> agent_;
  Endpoint rest_;
  Endpoint lab_;
};

}  // namespace hydrant::cli
