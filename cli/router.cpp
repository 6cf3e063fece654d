// hydrant router: one node of a topology, on this host's interfaces.
#include "southbound/network/router/router.hpp"

#include <mutex>
#include <thread>

#include <nlohmann/json.hpp>

#include "cli/common/customer_port.hpp"
#include "cli/common/input.hpp"
#include "cli/common/speaker.hpp"
#include "cli/common/token.hpp"
#include "cli/forwarding.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/formats/text/names.hpp"
#include "southbound/rsvp/transport/raw.hpp"
#include "support/http/server.hpp"
#include "support/log.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

using Json = nlohmann::ordered_json;
using rsvp::InterfaceId;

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

// Runs the engine on its wire. The control port's threads read it between turns.
class Driver {
 public:
  Driver(std::shared_ptr<const Topology> topology, NodeId node, router::Config config,
         std::unique_ptr<transport::RawTransport> wire, session::KeyFile keys)
      : topology_(std::move(topology)),
        arcs_(topology_->arcs_from(node)),
        wire_(std::move(wire)),
        keys_(std::move(keys)),
        router_(config) {
    for (const IpAddress& agent : config.session.agents) router_.greet(agent);
  }

  void run(const std::stop_token& stop) {
    const std::stop_callback wake(stop, [this] { wire_->interrupt(); });
    session::Time next = turn({});
    while (!stop.stop_requested()) next = turn(wire_->receive(next));
  }

  void hand_up(const CeDatagram& ce_datagram) {
    const std::lock_guard lock(mutex_);
    router_.hand_up(ce_datagram);
    wire_->interrupt();
  }

  Json links() {
    const std::lock_guard lock(mutex_);
    Json items = Json::array();
    InterfaceId interface;
    for (const ArcId arc : arcs_) {
      interface = interface.next();
      Bandwidth reserved;
      for (const LaneId lane : topology_->lanes_of(arc)) {
        reserved += router_.reserved(interface, topology_->lane(lane).component);
      }
      items.push_back({{"link", topology_->link(arc).name},
                       {"from", topology_->node(topology_->tail(arc)).name},
                       {"to", topology_->node(topology_->head(arc)).name},
                       {"reserved_mbps", rate_json(reserved)}});
    }
    return {{"items", std::move(items)}};
  }

  Json summary() {
    const std::lock_guard lock(mutex_);
    const router::Summary held = router_.summary();
    return {{"path_states", held.path_states},
            {"resv_states", held.resv_states},
            {"labels", held.labels}};
  }

  Json counters() {
    const std::lock_guard lock(mutex_);
    return router_.counters().by_name();
  }

  std::optional<router::LabelTable> table_if_changed() {
    const std::lock_guard lock(mutex_);
    if (std::exchange(revision_given_, router_.revision()) == router_.revision()) return {};
    return router_.label_table();
  }

 private:
  session::Time turn(const std::vector<rsvp::Packet>& arrived) {
    const std::lock_guard lock(mutex_);
    const session::Time now = std::chrono::steady_clock::now();
    if (keys_.reload(now)) router_.set_keys(keys_.keys());
    for (const auto& [interface, up] : wire_->take_carrier_changes()) {
      log::info("link {} is {}", topology_->link(arcs_[interface.value() - 1]).name,
                up ? "up" : "down");
      router_.set_link(interface, up, now);
    }
    for (const rsvp::Packet& packet : arrived) router_.receive(packet, now);
    wire_->send(router_.flush(now));
    for (const router::GroupChange& change : router_.take_group_changes()) {
      wire_->set_membership(change.group, change.is_member);
    }
    return router_.next_wake();
  }

  std::shared_ptr<const Topology> topology_;
  std::span<const ArcId> arcs_;  // interface n is the nth, from 1
  std::unique_ptr<transport::RawTransport> wire_;
  session::KeyFile keys_;
  std::mutex mutex_;
  router::Router router_;
  std::optional<std::uint64_t> revision_given_;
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

Result<std::unique_ptr<transport::RawTransport>> open_wire(const router::Config& config) {
  std::vector<transport::RawInterface> interfaces;
  for (const router::PortConfig& port : config.ports) {
    interfaces.push_back({InterfaceId(interfaces.size() + 1), port.address});
  }
  return transport::open_raw(config.session.address, interfaces);
}

Result<> serve_state(http::Server& server, const Endpoint& endpoint, Driver& driver) {
  const Result<std::string> token = client_token();
  if (!token) return pass_on(token);
  server.guard([token = *token](const http::Request& r) { return http::check_bearer(r, token); });
  const auto show = [&](std::string_view path, Json (Driver::*read)()) {
    server.route("GET", path, [&driver, read](const http::Request&) {
      return http::Response{.body = (driver.*read)().dump()};
    });
  };
  show("/links", &Driver::links);
  show("/summary", &Driver::summary);
  show("/counters", &Driver::counters);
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
  OptionalCustomerPort customers;
  if (const Result<> bound = customers.bind(arguments.ce_listen); !bound) return pass_on(bound);
  customers.connect(*config);
  auto wire = open_wire(*config);
  if (!wire) return pass_on(wire);

  Driver driver(topology, *node, *config, std::move(*wire), std::move(*keys));
  std::unique_ptr<Forwarding> forwarding;
  http::Server server;
  if (arguments.sites) {
    auto started = Forwarding::start(*arguments.sites, topology, *node, *config,
                                     [&driver] { return driver.table_if_changed(); });
    if (!started) return pass_on(started);
    forwarding = std::move(*started);
    forwarding->add_route(server);
  }
  if (arguments.listen) {
    if (const Result<> served = serve_state(server, *arguments.listen, driver); !served)
      return pass_on(served);
  }
  const std::jthread engine([&driver](const std::stop_token& token) { driver.run(token); });
  const std::jthread control_unit =
      customers.serve([&driver](const CeDatagram& ce_datagram) { driver.hand_up(ce_datagram); });
  log::info("{} speaks RSVP as {}", arguments.node, config->session.address.text());
  while (!stop.wait_for(std::chrono::seconds(1))) {
    if (forwarding) forwarding->follow_file();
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
  OptionalCustomerPort::add_option(command, arguments.ce_listen);
  command.example("hydrant router network.json Paris --key-file rsvp.keys");
}

const Subcommand router_command("router", "Run one router on this host's interfaces (raw IP)",
                                declare);

}  // namespace
}  // namespace hydrant::cli
