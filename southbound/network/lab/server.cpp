#include "southbound/network/lab/server.hpp"

#include "southbound/network/control/responses.hpp"
#include "southbound/network/lab/traffic_routes.hpp"

namespace hydrant::lab {
namespace {

using session::Time;
using Clock = std::chrono::steady_clock;

// When the system picks the UDP port, the TCP port of the same number may be in use. The server
// then tries again, up to this many times in all.
constexpr int tries_for_any_port = 16;

}  // namespace

Result<std::unique_ptr<Server>> Server::start(std::shared_ptr<const Topology> topology,
                                              ServerOptions options) {
  std::unique_ptr<Server> server(new Server(std::move(topology), std::move(options.network)));
  Result<> done = server->listen(options);
  for (int tries = 1; !done && options.listen.port == 0 && tries < tries_for_any_port; ++tries) {
    done = server->listen(options);
  }
  // Open the capture only once the port is ours, so that a second lab on the same port does not
  // truncate the first one's file.
  if (done && options.capture) done = server->start_capture(*options.capture);
  if (!done) return pass_on(done);
  server->thread_ = std::thread(&Server::run, server.get());
  return server;
}

Server::~Server() {
  control_.reset();
  if (!thread_.joinable()) return;
  is_stopping_ = true;
  transport_->interrupt();
  thread_.join();
}

Result<> Server::listen(const ServerOptions& options) {
  control_ = std::make_unique<http::Server>();
  auto udp = transport::listen_udp(options.listen);
  if (!udp) return pass_on(udp);
  transport_ = std::move(*udp);

  if (options.token) control::require_token(*control_, *options.token);
  const NetworkAccess access = [this](const auto& handler) {
    http::Response response;
    with_network([&](Network& network, Time now) { response = handler(network, now); });
    return response;
  };
  add_control_routes(*control_, access, options.read_topology);
  add_traffic_routes(*control_, access);
  return control_->start({options.listen.host, transport_->local().port})
      .map([this](Endpoint bound) { endpoint_ = std::move(bound); });
}

Result<> Server::start_capture(const std::filesystem::path& file) {
  auto capture = transport::CaptureWriter::create(file);
  if (!capture) return pass_on(capture);
  with_network([&](Network& network, Time) {
    capture_ = std::move(*capture);
    network.set_tap([this](const rsvp::Packet& packet, Time) {
      const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
      capture_->write(packet, std::chrono::duration_cast<std::chrono::microseconds>(since_1970));
    });
  });
  return {};
}

void Server::with_network(const std::function<void(Network&, Time)>& work) {
  const std::lock_guard turnstile(turnstile_);
  const std::lock_guard lock(mutex_);
  work(network_, Clock::now());
  transport_->interrupt();
}

void Server::run() {
  for (Time wake; !is_stopping_;) {
    std::vector<rsvp::Packet> arrived = transport_->receive(wake);
    std::unique_lock turnstile(turnstile_);
    const std::lock_guard lock(mutex_);
    turnstile.unlock();

    const Time now = Clock::now();
    for (rsvp::Packet& packet : arrived) network_.inject(std::move(packet), now);
    transport_->send(network_.run(now));
    wake = network_.next_wake();
    if (capture_ && wake > now) capture_->flush();
  }
}

}  // namespace hydrant::lab
