#include "cli/demo/stack.hpp"

#include <array>

#include <fcntl.h>

#include "support/address.hpp"

namespace hydrant::cli {
namespace {

constexpr const char* any_port = "127.0.0.1:0";

// Browsers do not open the address that stands for all of a host's.
Endpoint reachable(Endpoint listening) {
  const std::optional<IpAddress> address = IpAddress::parse(listening.host);
  if (address && address->is_unspecified()) listening.host = address->is_v6() ? "::1" : "127.0.0.1";
  return listening;
}

}  // namespace

std::filesystem::path own_program() {
  return std::filesystem::read_symlink("/proc/self/exe");
}

Result<> DemoStack::launch(std::optional<Child>& child, const std::vector<std::string>& arguments) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    return fail(ErrorKind::failed, "cannot make a pipe: {}", system_error_text());
  }
  Descriptor reading(ends[0]);
  const Descriptor writing(ends[1]);
  return ChildProcess::start(own_program(), arguments, {.output = writing.number()})
      .map([&](ChildProcess process) {
        child = {std::move(reading), std::move(process)};
      });
}

// A server prints a line that ends in an address for each port that it has opened.
Result<Endpoint> DemoStack::next_endpoint(const Child& child, std::string_view name) {
  std::string line;
  for (char next = 0; read(child.output.number(), &next, 1) == 1; line += next) {
    if (next == '\n') return Endpoint::parse(line.substr(line.rfind(' ') + 1));
  }
  return fail(ErrorKind::failed, "the {} did not start", name);
}

Result<DemoStack> DemoStack::start(const std::filesystem::path& topology,
                                   const std::filesystem::path& data, const Endpoint& listen,
                                   bool insecure) {
  std::vector<std::string> serve{"serve",  "--topology",     topology,      "--data",
                                 data,     "--listen",       listen.text(), "--agent-listen",
                                 any_port, "--quiet-resizes"};
  if (insecure) serve.emplace_back("--insecure");
  DemoStack stack;
  return launch(stack.lab_process_, {"lab", topology, "--listen", any_port})
      .and_then([&] { return launch(stack.controller_, serve); })
      .and_then([&] { return next_endpoint(*stack.lab_process_, "lab"); })
      .and_then([&](const Endpoint& lab) {
        stack.lab_ = lab;
        return next_endpoint(*stack.controller_, "controller");
      })
      .and_then([&](const Endpoint& rest) {
        stack.rest_ = reachable(rest);
        return next_endpoint(*stack.controller_, "controller");
      })
      .and_then([&](const Endpoint& agents) {
        return launch(stack.agent_,
                      {"agent", "--controller", agents.text(), "--lab", stack.lab_.text()});
      })
      .map([&] { return std::move(stack); });
}

bool DemoStack::is_running() {
  return lab_process_->process.is_running() && controller_->process.is_running() &&
         agent_->process.is_running();
}

}  // namespace hydrant::cli
