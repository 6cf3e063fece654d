// hydrant router: runs the software router for one node of a topology, on this host's interfaces.
#include <thread>

#include "cli/common/ce_port.hpp"
#include "cli/common/input.hpp"
#include "cli/common/speaker.hpp"
#include "cli/common/token.hpp"
#include "controller/formats/text/names.hpp"
#include "southbound/network/standalone/control_routes.hpp"
#include "support/log.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  TopologyInput topology;
  std::string node;
  SpeakerOptions speaker;
  std::vector<std::string> agents;
  bool requires_hellos = false;
  std::optional<Endpoint> listen;
  std::optional<std::string> sites;
  std::optional<Endpoint> ce_listen;
};

Result<router::Config> configure(const Arguments& arguments,
                                 const std::shared_ptr<const Topology>& topology, NodeId node,
                                 const session::KeyFile& keys) {
  router::Config config = router::config_of(topology, node, settings_of(arguments.speaker, keys));
  for (const std::string& text : arguments.agents) {
    const auto agent = IpAddress::parse(text);
    if (!agent) return fail(ErrorKind::invalid, "--agent: '{}' is not an IP address", text);
    config.session.agents.push_back(*agent);
  }
  config.session.requires_hellos = arguments.requires_hellos;
  return config;
}

Result<> start_control_port(http::Server& server, const Endpoint& endpoint,
                            standalone::RouterLoop& loop, standalone::SiteForwarding* forwarding) {
  const Result<std::string> token = client_token();
  if (!token) return pass_on(token);
  standalone::add_control_routes(server, *token, loop, forwarding);
  const Result<Endpoint> bound = server.start(endpoint);
  if (!bound) return pass_on(bound);
  fmt::print("listening on {}\n", bound->text());
  std::fflush(stdout);
  return {};
}

Result<Exit> run(const Arguments& arguments) {
  const StopSignal stop;
  Result<session::KeyFile> keys = open_key_file(arguments.speaker.keys, /*beyond_loopback=*/true);
  if (!keys) return pass_on(keys);
  Result<Topology> loaded = load_topology(arguments.topology);
  if (!loaded) return pass_on(loaded);
  const auto topology = std::make_shared<const Topology>(std::move(*loaded));
  const std::optional<NodeId> node = topology->find_node(arguments.node);
  if (!node) {
    return fail(ErrorKind::invalid, "{} has no node '{}'{}", arguments.topology.path,
                arguments.node,
                formats::suggestion(arguments.node, formats::names_of(topology->nodes())));
  }
  Result<router::Config> config = configure(arguments, topology, *node, *keys);
  if (!config) return pass_on(config);
  OptionalCePort ce_port;
  if (const Result<> bound = ce_port.bind(arguments.ce_listen); !bound) return pass_on(bound);
  ce_port.connect(*config);
  auto transport = standalone::open_transport(*config);
  if (!transport) return pass_on(transport);

  // Each of the next three objects uses the ones declared before it, so their order matters: they
  // are destroyed in reverse.
  standalone::RouterLoop loop(topology, *node, *config, std::move(*transport), std::move(*keys));
  std::unique_ptr<standalone::SiteForwarding> forwarding;
  http::Server server;
  if (arguments.sites) {
    auto started = standalone::SiteForwarding::start(*arguments.sites, topology, *node, *config,
                                                     [&loop] { return loop.table_if_changed(); });
    if (!started) return pass_on(started);
    forwarding = std::move(*started);
  }
  if (arguments.listen) {
    const Result<> started = start_control_port(server, *arguments.listen, loop, forwarding.get());
    if (!started) return pass_on(started);
  }
  const std::jthread router_thread([&loop](const std::stop_token& token) { loop.run(token); });
  const std::jthread ce_thread = ce_port.serve(
      [&loop](const CeDatagram& ce_datagram) { loop.on_datagram_from_ce(ce_datagram); });
  log::info("{} speaks RSVP as {}", arguments.node, config->session.address.text());
  while (!stop.wait_for(std::chrono::seconds(1))) {
    if (forwarding) forwarding->reload();
  }
  return Exit::done;
}

void declare(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("TOPOLOGY", arguments.topology.path, "The network, with its addresses");
  command.required("NODE", arguments.node, "Which of its nodes this host is");
  add_capacity_option(command, arguments.topology);
  add_speaker_options(command, arguments.speaker);
  command.option("--agent", arguments.agents,
                 "An agent's address; if any is given, no other may set hoses");
  command.flag("--require-hellos", arguments.requires_hellos,
               "Call a link down if its far end is silent, even if that has never sent a Hello");
  command.option("--listen", arguments.listen,
                 "Serve GET /links, /summary and /counters on HOST:PORT");
  command.option("--sites", arguments.sites, "Forward packets, between the sites of this file");
  OptionalCePort::add_option(command, arguments.ce_listen);
  command.example("hydrant router network.json Paris --key-file rsvp.keys");
}

const Subcommand router_command("router", "Run one router on this host's interfaces (raw IP)",
                                declare);

}  // namespace
}  // namespace hydrant::cli
