// hydrant demo: runs routers, a controller and an agent together, and creates a few sample VPNs.
#include <algorithm>
#include <cstdlib>

#include "cli/common/input.hpp"
#include "cli/common/token.hpp"
#include "cli/demo/create_samples.hpp"
#include "cli/demo/data_folder.hpp"
#include "cli/demo/next_steps.hpp"
#include "cli/demo/stack.hpp"
#include "cli/demo/traffic.hpp"
#include "cli/demo/vpns.hpp"
#include "controller/formats/json_writer.hpp"
#include "support/embedded.hpp"
#include "support/files.hpp"
#include "support/http/client.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {

// Returns the files of examples/, which the build embeds in the program.
std::span<const EmbeddedFile> example_files();

namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

struct Arguments {
  TopologyInput topology{.last_resort_capacity = 10'000_mbps};
  std::optional<std::string> data;
  Endpoint listen{"127.0.0.1", 8080};
  bool insecure = false;
};

Result<Topology> topology_for(const Arguments& arguments) {
  if (!arguments.topology.path.empty()) return load_topology(arguments.topology);
  const auto example = std::ranges::find(example_files(), "backbone.json", &EmbeddedFile::path);
  return read_topology(example->bytes).map(&TopologyFile::topology);
}

Result<Exit> run(const Arguments& arguments) {
  if (!arguments.listen.is_loopback() && !arguments.insecure) {
    return fail(ErrorKind::invalid,
                "on {}, the token would cross the network in the clear: give --insecure to accept "
                "that, or use `hydrant serve` with TLS",
                arguments.listen.text());
  }
  const StopSignal stop;
  const Result<Topology> topology = topology_for(arguments);
  if (!topology) return pass_on(topology);
  const DataFolder data(arguments.data);
  const fs::path topology_file = data.path() / "demo-topology.json";
  const Result<std::string> token =
      replace_file(topology_file, topology_text(*topology)).and_then([&] {
        return server_token(data.path());
      });
  if (!token) return pass_on(token);
  const char* given = std::getenv(token_variable);
  const std::string token_file = given && given == *token ? "" : data.path() / "admin.token";
  setenv(token_variable, token->c_str(), 1);

  Result<DemoStack> stack =
      DemoStack::start(topology_file, data.path(), arguments.listen, arguments.insecure);
  if (!stack) return pass_on(stack);
  const http::Client api{stack->rest(), *token};
  const std::vector<SampleVpn> samples = sample_vpns(*topology);
  const Result<std::string> busy_link = create_samples(api, *topology, samples);
  if (!busy_link) return pass_on(busy_link);
  print_next_steps(*stack, samples, *token, token_file, *busy_link);

  DemoTraffic traffic(api, samples);
  while (!stop.wait_for(2s)) {
    if (!stack->is_running()) return fail(ErrorKind::failed, "a part of the demo has stopped");
    traffic.report();
  }
  return Exit::done;
}

const Subcommand demo(
    "demo", "Run routers, controller and agent, with sample VPNs", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.option("TOPOLOGY", arguments.topology.path, "The backbone; without it, an example");
      add_capacity_option(command, arguments.topology);
      command.option("--data", arguments.data,
                     "A folder to keep the state in; without it, none is kept");
      command.option("--listen", arguments.listen, "Where to serve REST and the dashboard");
      command.flag("--insecure", arguments.insecure, "Listen beyond loopback, without TLS");
      command.example("hydrant demo");
    });

}  // namespace
}  // namespace hydrant::cli
