// hydrant serve: runs the controller.
#include <random>
#include <thread>

#include "cli/common/input.hpp"
#include "cli/common/storage.hpp"
#include "controller/agents/grpc/agent_server.hpp"
#include "controller/background_tasks.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/service/maintenance/maintenance.hpp"
#include "controller/store/postgres_store.hpp"
#include "northbound/api.hpp"
#include "northbound/dashboard.hpp"
#include "support/log_queue.hpp"
#include "support/secret.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

using namespace std::chrono_literals;

struct Arguments {
  TopologyInput topology;
  StorageInput storage;
  Endpoint listen{"127.0.0.1", 8080};
  Endpoint agent_listen{"127.0.0.1", 8081};
  std::optional<std::string> certificate;
  std::optional<std::string> key;
  bool insecure = false;
  std::optional<std::string> advertise;
  std::string objective = "balance";
  int keep_events = 100'000;
  std::optional<int> highest_vpn_id;
  bool trusts_rsvp_ces = false;
  bool has_quiet_resizes = false;
  int hose_timeout = static_cast<int>(Controller::Settings().hose_timeout.count());
};

Result<Controller::Settings> settings_of(const Arguments& arguments) {
  if (arguments.keep_events < 1 || arguments.highest_vpn_id.value_or(1) < 1) {
    return fail(ErrorKind::invalid, "--keep-events and --highest-vpn-id are at least 1");
  }
  if (arguments.hose_timeout < 0) {
    return fail(ErrorKind::invalid, "--hose-timeout is a number of seconds, or 0 for never");
  }
  Controller::Settings settings;
  if (arguments.objective == "cost") settings.state_manager.objective = Objective::cost;
  settings.provisioning.seed = std::random_device()();
  if (arguments.highest_vpn_id) settings.provisioning.highest_id = VpnId(*arguments.highest_vpn_id);
  settings.reconciler.kept_events = static_cast<std::size_t>(arguments.keep_events);
  settings.trusts_rsvp_ces = arguments.trusts_rsvp_ces;
  settings.hose_timeout = std::chrono::seconds(arguments.hose_timeout);
  return settings;
}

// Returns the certificate and key for TLS, or nothing if TLS is not used. Listening beyond loopback
// without TLS is an error, unless --insecure is given.
Result<std::optional<TlsIdentity>> identity_of(const Arguments& arguments) {
  if (arguments.certificate.has_value() != arguments.key.has_value()) {
    return fail(ErrorKind::invalid, "give both --tls-certificate and --tls-key");
  }
  if (arguments.certificate) {
    const Result<std::string> certificates = read_file(*arguments.certificate);
    if (!certificates) return pass_on(certificates);
    const Result<std::string> key = read_file(*arguments.key);
    if (!key) return pass_on(key);
    return TlsIdentity{*certificates, *key};
  }
  for (const Endpoint& endpoint : {arguments.listen, arguments.agent_listen}) {
    if (endpoint.is_loopback() || arguments.insecure) continue;
    return fail(ErrorKind::invalid,
                "on {}, tokens would cross the network in the clear: give --tls-certificate and "
                "--tls-key, or --insecure to accept that",
                endpoint.text());
  }
  return std::nullopt;
}

// Stores the file's topology if this controller leads. A standby uses the leader's topology.
Result<> apply_topology(StateManager& state_manager, const Topology& topology,
                        const std::string& path) {
  if (!state_manager.term()) return {};
  const ChangeResult<Evacuation> applied =
      set_topology(state_manager, "controller", topology, digest_of(topology_text(topology)));
  if (applied) return {};
  return tl::unexpected(in_file(path, applied.error().error));
}

// Ends the process if shutdown takes too long. A database commit that hangs cannot be cancelled,
// and would otherwise keep the process alive for ever.
void force_exit_after(std::chrono::seconds time) {
  std::thread([time] {
    std::this_thread::sleep_for(time);
    log::error("the database has not let go in {} s; ending without it", time.count());
    log::flush();
    std::_Exit(EXIT_FAILURE);
  }).detach();
}

Result<Exit> serve_until(const StopSignal& stop, const Arguments& arguments) {
  Result<Controller::Settings> settings = settings_of(arguments);
  if (!settings) return pass_on(settings);
  const Result<std::optional<TlsIdentity>> tls = identity_of(arguments);
  if (!tls) return pass_on(tls);
  const bool has_topology = !arguments.topology.path.empty();
  const Result<Topology> topology = has_topology ? load_topology(arguments.topology) : Topology();
  if (!topology) return pass_on(topology);

  // The REST port is bound first, because that is the likeliest step to fail. The store also needs
  // the port's number, for the URL that standbys give to clients.
  std::optional<http::Server> rest(std::in_place);
  if (tls->has_value()) {
    const Result<> usable = rest->use_tls(**tls);
    if (!usable) {
      return tl::unexpected(
          in_file(*arguments.certificate + " and " + *arguments.key, usable.error()));
    }
  }
  const Result<Endpoint> rest_at = rest->bind(arguments.listen);
  if (!rest_at) return pass_on(rest_at);
  Result<Storage> storage = open_storage(arguments.storage);
  if (!storage) return pass_on(storage);
  const Result<std::string> token = server_token(arguments.storage.data);
  if (!token) return pass_on(token);

  const std::string url = (*tls ? "https://" : "http://") + rest_at->text();
  PostgresStore store({storage->address, arguments.advertise.value_or(url), !storage->cluster});
  const char* secret = std::getenv("HYDRANT_SITE_SECRET");
  settings->site_secret = secret != nullptr && *secret != '\0' ? secret : *token;
  Controller controller(store, *settings);
  if (const Result<> loaded = controller.state_manager.sync_with_store(); !loaded) {
    return pass_on(loaded);
  }
  log_changes(controller.state_manager, !arguments.has_quiet_resizes);
  const api::Access access(controller.state_manager, *token);
  AgentServer agents(controller, [&](std::string_view authorization) {
    const auto principal = access.identify(authorization);
    return principal && principal->meets({api::Role::agent, true});
  });
  const Result<Endpoint> agents_at = agents.start(arguments.agent_listen, *tls);
  if (!agents_at) return pass_on(agents_at);

  const BackgroundTasks background_tasks(controller);
  if (has_topology) {
    const Result<> applied =
        apply_topology(controller.state_manager, *topology, arguments.topology.path);
    if (!applied) return pass_on(applied);
  }
  api::mount(*rest, controller, access);
  api::mount_dashboard(*rest);
  rest->serve();
  fmt::print("listening on {}\nlistening for agents on {}\n", rest_at->text(), agents_at->text());
  std::fflush(stdout);

  while (!stop.wait_for(1s)) {
    if (!storage->cluster) continue;
    const Result<> alive = storage->cluster->restart_if_stopped();
    if (!alive) log::error("{}", alive.error().message);
  }
  force_exit_after(15s);
  controller.state_manager.end_waits();
  rest.reset();
  return Exit::done;
}

// The log goes through a queue. The controller logs while it holds locks, so logging must never
// block on a slow reader of the output.
Result<Exit> run(const Arguments& arguments) {
  const StopSignal stop;
  log::start_queue();
  Result<Exit> outcome = serve_until(stop, arguments);
  if (!log::flush()) std::_Exit(outcome ? EXIT_SUCCESS : EXIT_FAILURE);
  return outcome;
}

const Subcommand serve("serve", "Run the controller", [](Command command) {
  Arguments& arguments = command.runs(run);
  command.option("--topology", arguments.topology.path,
                 "The backbone; it replaces the stored one if the file has changed");
  add_capacity_option(command, arguments.topology);
  add_storage_options(command, arguments.storage);
  command.option("--listen", arguments.listen, "Where to serve REST and the dashboard");
  command.option("--agent-listen", arguments.agent_listen, "Where agents connect");
  command.option("--tls-certificate", arguments.certificate,
                 "Use TLS on both ports, with the certificate chain of this PEM file");
  command.option("--tls-key", arguments.key, "The certificate's private key, as a PEM file");
  command.flag("--insecure", arguments.insecure, "Listen beyond loopback without TLS");
  command.option("--advertise", arguments.advertise,
                 "The URL that standbys give for this controller while it leads");
  command.choice("--objective", arguments.objective, {"balance", "cost"},
                 "balance keeps room for later VPNs; cost takes the cheapest plan that fits");
  command.option("--keep-events", arguments.keep_events, "How many of the latest events to keep");
  command.option("--highest-vpn-id", arguments.highest_vpn_id,
                 "255 for agents that use the drafts' own code points");
  command.flag("--trust-rsvp-ces", arguments.trusts_rsvp_ces,
               "Let CEs that speak RSVP join, resize and quit, though they show no site's key");
  command.option("--hose-timeout", arguments.hose_timeout,
                 "Seconds without a sample or a CE, after which a dynamic hose returns to its "
                 "contracted rates; 0 is never");
  command.flag("--quiet-resizes", arguments.has_quiet_resizes,
               "Keep the moves of dynamic hoses out of the log; they stay in the events");
  command.example("hydrant serve --topology examples/backbone.json");
});

}  // namespace
}  // namespace hydrant::cli
