// hydrant agent: signals in RSVP-TE what the controller intends.
#include <algorithm>
#include <mutex>
#include <thread>

#include "cli/common/input.hpp"
#include "cli/common/speaker.hpp"
#include "cli/common/token.hpp"
#include "southbound/agent/controller_link.hpp"
#include "southbound/rsvp/driver/rsvp_engine.hpp"
#include "southbound/rsvp/transport/raw.hpp"
#include "support/freeze_detector.hpp"
#include "support/log.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

using Clock = std::chrono::steady_clock;

// The controller drops an agent whose counters stop, as its signalling thread must have hung.
constexpr std::chrono::seconds counters_period{5};
// The controller gives an agent's VPNs to another when its pings have gone unanswered for 3 s.
constexpr std::chrono::milliseconds shortest_freeze{2500};

struct Arguments {
  std::vector<Endpoint> controllers;
  std::optional<Endpoint> lab;
  bool raw = false;
  std::optional<std::string> address;
  std::optional<std::string> name;
  std::optional<std::string> trusted;
  std::string profile = "hose";
  SpeakerOptions speaker;
};

// Runs the engine on a thread of its own, between a wire and the stream to the controller.
class Driver {
 public:
  Driver(rsvp_driver::Settings settings, ControllerLink::Settings link, transport::Transport& wire,
         session::KeyFile& keys)
      : agent_(std::move(settings)),
        wire_(wire),
        keys_(keys),
        link_(std::move(link), handlers()),
        thread_(&Driver::run, this) {}

  ~Driver() {
    post_always([this] { is_stopping_ = true; });
    thread_.join();
  }

  // Why the controller turned the agent away, if it did.
  std::optional<Error> refusal() {
    const std::lock_guard lock(mutex_);
    return refusal_;
  }

 private:
  ControllerLink::Handlers handlers() {
    return {.on_topology =
                [this](std::shared_ptr<const Topology> topology) {
                  post([this, topology] { agent_.set_topology(topology_ = topology); });
                },
            .on_intent =
                [this](Intent intent) {
                  post([this, intent = std::move(intent)]() mutable { submit(std::move(intent)); });
                },
            .on_detached = [this] { post_always([this] { on_detached(); }); },
            .on_fencing_token =
                [this](FencingToken token) {
                  post([this, token] { agent_.set_fencing_token(token); });
                },
            .on_refused =
                [this](Error error) {
                  const std::lock_guard lock(mutex_);
                  refusal_ = std::move(error);
                },
            .on_handed_over = [this](VpnId vpn) { post([this, vpn] { hand_over(vpn); }); },
            .on_ce_datagram =
                [this](const CeDatagram& ce_datagram) {
                  post([this, ce_datagram] { agent_.deliver(ce_datagram); });
                },
            .on_hose_request_refused =
                [this](const HoseRequest& hose_request) {
                  post([this, hose_request] { refuse(hose_request); });
                }};
  }

  // For what the controller has said, which is void once the agent has hung up.
  void post(std::function<void()> task) {
    post_always([this, task = std::move(task)] {
      if (!has_hung_up_) task();
    });
  }

  void post_always(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    if (tasks_.empty()) wire_.interrupt();
    tasks_.push_back(std::move(task));
  }

  void submit(Intent intent) {
    names_[intent.id] = {intent.vpn.name, intent.wanted};
    agent_.submit(std::move(intent));
  }

  void hand_over(VpnId vpn) {
    names_.erase(vpn);
    agent_.hand_over(vpn);
  }

  void detach() {
    agent_.detach();
    topology_.reset();
    names_.clear();
  }

  void on_detached() {
    detach();
    has_hung_up_ = false;
  }

  // Its VPNs may be another agent's by now, and a router that has restarted would not know that.
  void on_freeze() {
    if (!topology_) return;
    log::warning("the agent has been frozen; it changes nothing until it has attached again");
    detach();
    has_hung_up_ = true;
    link_.reconnect();
  }

  void run() {
    for (Clock::time_point counters_due; !is_stopping_;) {
      const auto arrived = wire_.receive(std::min(agent_.next_wake(), counters_due));
      std::unique_lock lock(mutex_);
      const auto tasks = std::exchange(tasks_, {});
      lock.unlock();
      for (const auto& task : tasks) task();

      const auto now = Clock::now();
      if (keys_.reload(now)) agent_.set_keys(keys_.keys());
      for (const rsvp::Packet& packet : arrived) agent_.receive(packet, now);
      const std::vector<rsvp::Packet> packets = agent_.flush(now);
      if (freezes_.was_frozen()) {
        on_freeze();
      } else {
        wire_.send(packets);
      }
      const rsvp_driver::News news = agent_.take_output();
      if (topology_) {
        pass_up(news);
      } else {
        for (const rsvp_driver::ReceivedHoseRequest& request : news.requests)
          agent_.refuse(request);
      }
      if (now < counters_due) continue;
      counters_due = now + counters_period;
      if (topology_) link_.send_counters(*topology_, agent_.counters().by_name());
    }
  }

  void pass_up(const rsvp_driver::News& news) {
    link_.send(*topology_, news);
    for (const Report& report : news.reports) {
      const auto vpn = names_.find(report.id);
      if (vpn == names_.end()) continue;
      if (report.fault) {
        log::warning("{}: generation {} is held up at {}: {}", vpn->second.name,
                     report.generation.value(), report.fault->router, report.fault->reason);
      } else if (!vpn->second.is_wanted) {
        names_.erase(vpn);
      }
    }
    for (const CeDatagram& ce_datagram : news.ce_datagrams) link_.send(*topology_, ce_datagram);
    for (const rsvp_driver::ReceivedHoseRequest& request : news.requests) {
      if (!link_.send(*topology_, rsvp_driver::hose_request_of(request, *topology_)))
        agent_.refuse(request);
    }
  }

  void refuse(const HoseRequest& hose_request) {
    const std::optional<NodeId> pe = topology_->find_node(hose_request.pe);
    if (pe) agent_.refuse({hose_request.kind, hose_request.vpn, hose_request.hose, *pe});
  }

  struct Named {
    std::string name;
    bool is_wanted = true;
  };

  rsvp_driver::RsvpEngine agent_;
  transport::Transport& wire_;
  session::KeyFile& keys_;
  std::shared_ptr<const Topology> topology_;
  std::unordered_map<VpnId, Named> names_;
  FreezeDetector freezes_{shortest_freeze};
  bool is_stopping_ = false;
  bool has_hung_up_ = false;  // and the link has yet to say that the connection is over

  std::mutex mutex_;
  std::vector<std::function<void()>> tasks_;
  std::optional<Error> refusal_;

  ControllerLink link_;
  std::thread thread_;
};

Result<IpAddress> address_of(const Arguments& arguments) {
  if (arguments.raw == arguments.lab.has_value()) {
    return fail(ErrorKind::invalid, "give either --lab HOST:PORT or --raw");
  }
  if (!arguments.address) {
    if (arguments.raw) return fail(ErrorKind::invalid, "--raw needs --address, one of this host's");
    return rsvp_driver::default_address;
  }
  const auto address = IpAddress::parse(*arguments.address);
  if (!address || address->is_unspecified()) {
    return fail(ErrorKind::invalid, "--address: '{}' is not an IP address of a host",
                *arguments.address);
  }
  return *address;
}

Result<ControllerLink::Settings> link_of(const Arguments& arguments, const IpAddress& address) {
  // It travels in gRPC's metadata.
  const auto travels = [](char c) { return c >= ' ' && c <= '~'; };
  if (arguments.name &&
      (arguments.name->empty() || !std::ranges::all_of(*arguments.name, travels))) {
    return fail(ErrorKind::invalid, "--name: a name is one or more printable ASCII characters");
  }
  const Result<std::string> token = client_token();
  if (!token) return pass_on(token);
  ControllerLink::Settings link{arguments.controllers, *token,
                                arguments.name.value_or(address.text())};
  if (!arguments.trusted) return link;
  const Result<std::string> certificates = read_file(*arguments.trusted);
  if (!certificates) return pass_on(certificates);
  link.trusted_certificates = *certificates;
  return link;
}

Result<std::unique_ptr<transport::Transport>> open_wire(const Arguments& arguments,
                                                        const IpAddress& address) {
  if (arguments.raw) return transport::open_raw(address);
  return transport::connect_udp(*arguments.lab);
}

Result<Exit> run(const Arguments& arguments) {
  const Result<IpAddress> address = address_of(arguments);
  if (!address) return pass_on(address);
  const auto link = link_of(arguments, *address);
  if (!link) return pass_on(link);
  Result<session::KeyFile> keys =
      open_key_file(arguments.speaker.keys, arguments.raw || !arguments.lab->is_loopback());
  if (!keys) return pass_on(keys);
  const auto wire = open_wire(arguments, *address);
  if (!wire) return pass_on(wire);

  rsvp_driver::Settings settings{
      settings_of(arguments.speaker, *keys),
      arguments.profile == "hose" ? rsvp_driver::Profile::hose : rsvp_driver::Profile::standard};
  settings.session.address = *address;
  const StopSignal stop;
  Driver driver(std::move(settings), *link, **wire, *keys);
  while (!stop.wait_for(std::chrono::milliseconds(250))) {
    if (const auto refusal = driver.refusal()) return tl::unexpected(*refusal);
  }
  return Exit::done;
}

const Subcommand agent_command(
    "agent", "Signal the controller's VPNs in RSVP-TE", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.required("--controller", arguments.controllers,
                       "The controllers' agent ports, tried in turn");
      command.option("--lab", arguments.lab, "Speak to the routers of this lab");
      command.flag("--raw", arguments.raw, "Speak raw IP to the router IDs of the topology");
      command.option("--address", arguments.address,
                     "The agent's RSVP address, which no other agent has (in a lab, 169.254.46.1)");
      command.option("--name", arguments.name,
                     "Its name at the controller; by default its address");
      command.option("--trust", arguments.trusted,
                     "Use TLS, and trust the certificates of this PEM file");
      command.choice(
          "--profile", arguments.profile, {"hose", "standard"},
          "standard sends plain RFC 3209 LSPs, for routers that know none of the drafts");
      add_speaker_options(command, arguments.speaker);
      command.example("hydrant agent --controller 127.0.0.1:8081 --lab 127.0.0.1:8082");
    });

}  // namespace
}  // namespace hydrant::cli
