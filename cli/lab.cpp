// hydrant lab: runs a software router for every node of a topology, in one process.
#include <algorithm>
#include <cstdlib>

#ifdef HYDRANT_MIMALLOC
#include <mimalloc.h>
#endif

#include "cli/common/ce_port.hpp"
#include "cli/common/input.hpp"
#include "cli/common/speaker.hpp"
#include "cli/common/token.hpp"
#include "southbound/network/lab/ce_datagrams.hpp"
#include "southbound/network/lab/server.hpp"
#include "support/log.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  TopologyInput topology;
  Endpoint listen{"127.0.0.1", 8082};
  std::optional<Endpoint> ce_listen;
  std::optional<std::string> capture;
  std::vector<std::string> no_merge;
  SpeakerOptions speaker;
};

lab::ServerOptions options_of(const Arguments& arguments, const session::KeyFile& keys,
                              OptionalCePort& ce_port) {
  lab::ServerOptions options{.listen = arguments.listen, .capture = arguments.capture};
  if (const char* token = std::getenv(token_variable); token != nullptr && *token != 0) {
    options.token = token;
  }
  options.network.session = settings_of(arguments.speaker, keys);
  options.network.adjust = [&ce_port, names = arguments.no_merge](const Node& node,
                                                                  router::Config& config) {
    config.merges = std::ranges::count(names, node.name) == 0;
    ce_port.connect(config);
  };
  options.read_topology = [capacity = arguments.topology.capacity](std::string_view bytes) {
    return read_topology(bytes, {capacity}).map([](TopologyFile file) {
      return std::move(file.topology);
    });
  };
  return options;
}

// Asks the allocator for large memory pages. A large lab reads gigabytes of state in random order,
// which is slow with small pages.
void prefer_large_pages() {
#ifdef HYDRANT_MIMALLOC
  mi_option_enable(mi_option_large_os_pages);
#endif
}

Result<Exit> run(const Arguments& arguments) {
  prefer_large_pages();
  Result<Topology> loaded = load_topology(arguments.topology);
  if (!loaded) return pass_on(loaded);
  const auto topology = std::make_shared<const Topology>(std::move(*loaded));
  for (const std::string& name : arguments.no_merge) {
    if (topology->find_node(name)) continue;
    return fail(ErrorKind::invalid, "--no-merge: {} has no node '{}'", arguments.topology.path,
                name);
  }
  Result<session::KeyFile> keys =
      open_key_file(arguments.speaker.keys, !arguments.listen.is_loopback());
  if (!keys) return pass_on(keys);
  OptionalCePort ce_port;
  if (const Result<> bound = ce_port.bind(arguments.ce_listen); !bound) return pass_on(bound);
  lab::ServerOptions options = options_of(arguments, *keys, ce_port);
  if (!options.token && !arguments.listen.is_loopback()) {
    return fail(ErrorKind::invalid, "set {} to listen on {}: the control port can fail any link",
                token_variable, arguments.listen.text());
  }

  const StopSignal stop;
  const auto server = lab::Server::start(topology, std::move(options));
  if (!server) return pass_on(server);
  log::info("{} routers and {} links are up", topology->nodes().size(), topology->links().size());
  fmt::print("listening on {}\n", (*server)->endpoint().text());
  std::fflush(stdout);
  const std::jthread ce_thread = ce_port.serve([&](const CeDatagram& ce_datagram) {
    (*server)->with_network([&](lab::Network& network, session::Time) {
      lab::route_ce_datagram(network, ce_datagram);
    });
  });

  while (!stop.wait_for(std::chrono::seconds(1))) {
    if (!keys->reload(std::chrono::steady_clock::now())) continue;
    (*server)->with_network(
        [&](lab::Network& network, session::Time) { network.set_keys(keys->keys()); });
  }
  return Exit::done;
}

const Subcommand lab_command(
    "lab", "Run a software router for every node of a backbone", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.required("TOPOLOGY", arguments.topology.path, "The backbone");
      add_capacity_option(command, arguments.topology);
      command.option("--listen", arguments.listen,
                     "RSVP on this UDP port, and control on this TCP port");
      OptionalCePort::add_option(command, arguments.ce_listen);
      command.option("--capture", arguments.capture, "Write every RSVP packet to this pcap file");
      command.option("--no-merge", arguments.no_merge, "Routers that cannot merge sink trees");
      add_speaker_options(command, arguments.speaker);
      command.example("hydrant lab examples/backbone.json --capture lab.pcap");
    });

}  // namespace
}  // namespace hydrant::cli
