#include "cli/demo/stack.hpp"

#include <array>

#include <fcntl.h>

#include "support/address.hpp"

namespace hydrant::cli {
namespace {

constexpr const char* any_port = "127.0.0.1:0";

// Replaces a wildcard address with loopback, because browsers do not open 0.0.0.0 or ::.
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

// Reads the child's next line. For each port that it opens, a server prints a line that ends in the
// port's address.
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
  const Result<> lab_started = launch(stack.lab_process_, {"lab", topology, "--listen", any_port});
  if (!lab_started) return pass_on(lab_started);
  const Result<> controller_started = launch(stack.controller_, serve);
  if (!controller_started) return pass_on(controller_started);

  const Result<Endpoint> lab = next_endpoint(*stack.lab_process_, "lab");
  if (!lab) return pass_on(lab);
  const Result<Endpoint> rest = next_endpoint(*stack.controller_, "controller");
  if (!rest) return pass_on(rest);
  const Result<Endpoint> agents = next_endpoint(*stack.controller_, "controller");
  if (!agents) return pass_on(agents);
  stack.lab_ = *lab;
  stack.rest_ = reachable(*rest);

  const Result<> agent_started =
      launch(stack.agent_, {"agent", "--controller", agents->text(), "--lab", lab->text()});
  if (!agent_started) return pass_on(agent_started);
  return stack;
}

bool DemoStack::is_running() {
  return lab_process_->process.is_running() && controller_->process.is_running() &&
         agent_->process.is_running();
}

}  // namespace hydrant::cli
