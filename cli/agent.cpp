// hydrant agent: takes the controller's intents, and signals them to the routers in RSVP-TE.
#include <algorithm>

#include "cli/common/input.hpp"
#include "cli/common/speaker.hpp"
#include "cli/common/token.hpp"
#include "southbound/agent/event_loop.hpp"
#include "southbound/rsvp/driver/rsvp_driver.hpp"
#include "southbound/rsvp/transport/raw.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {
namespace {

using agent::ControllerLink;

constexpr std::chrono::milliseconds refusal_check_period{250};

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

Result<ControllerLink::Settings> link_settings_of(const Arguments& arguments,
                                                  const IpAddress& address) {
  // The name is sent as gRPC metadata, which allows only printable ASCII characters.
  const auto is_printable = [](char c) { return c >= ' ' && c <= '~'; };
  if (arguments.name &&
      (arguments.name->empty() || !std::ranges::all_of(*arguments.name, is_printable))) {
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

Result<std::unique_ptr<transport::Transport>> open_transport(const Arguments& arguments,
                                                             const IpAddress& address) {
  if (arguments.raw) return transport::open_raw(address);
  return transport::connect_udp(*arguments.lab);
}

Result<Exit> run(const Arguments& arguments) {
  const Result<IpAddress> address = address_of(arguments);
  if (!address) return pass_on(address);
  const auto link = link_settings_of(arguments, *address);
  if (!link) return pass_on(link);
  Result<session::KeyFile> keys =
      open_key_file(arguments.speaker.keys, arguments.raw || !arguments.lab->is_loopback());
  if (!keys) return pass_on(keys);
  auto transport = open_transport(arguments, *address);
  if (!transport) return pass_on(transport);

  rsvp_driver::Settings settings{
      settings_of(arguments.speaker, *keys),
      arguments.profile == "hose" ? rsvp_driver::Profile::hose : rsvp_driver::Profile::standard};
  settings.session.address = *address;
  const StopSignal stop;
  rsvp_driver::RsvpDriver driver(std::move(settings), std::move(*transport), std::move(*keys));
  agent::EventLoop loop(driver, *link);
  while (!stop.wait_for(refusal_check_period)) {
    if (const auto refusal = loop.refusal()) return tl::unexpected(*refusal);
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
