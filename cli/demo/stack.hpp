// The lab, the controller and the agent, as three child processes of the demo.
#pragma once

#include <filesystem>
#include <optional>

#include "support/child_process.hpp"
#include "support/descriptor.hpp"
#include "support/endpoint.hpp"

namespace hydrant::cli {

std::filesystem::path own_program();

class DemoStack {
 public:
  // The children take the token from the environment.
  static Result<DemoStack> start(const std::filesystem::path& topology,
                                 const std::filesystem::path& data, const Endpoint& listen,
                                 bool insecure);

  // Where this host reaches them.
  [[nodiscard]] const Endpoint& rest() const { return rest_; }
  [[nodiscard]] const Endpoint& lab() const { return lab_; }
  [[nodiscard]] bool is_running();

 private:
  struct Child {
    Descriptor output;
    ChildProcess process;
  };

  DemoStack() = default;
  static Result<> launch(std::optional<Child>& child, const std::vector<std::string>& arguments);
  static Result<Endpoint> next_endpoint(const Child& child, std::string_view name);

  // They stop in the reverse order.
  std::optional<Child> lab_process_;
  std::optional<Child> controller_;
  std::optional<Child> agent_;
  Endpoint rest_;
  Endpoint lab_;
};

}  // namespace hydrant::cli
