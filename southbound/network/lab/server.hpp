// The lab on sockets and the real clock.
#pragma once

#include <atomic>
#include <filesystem>
#include <mutex>
#include <thread>

#include "southbound/network/lab/control_routes.hpp"
#include "southbound/rsvp/transport/capture.hpp"
#include "southbound/rsvp/transport/transport.hpp"

namespace hydrant::lab {

struct ServerOptions {
  Endpoint listen;
  std::optional<std::string> token;              // if set, the control port requires this token
  std::optional<std::filesystem::path> capture;  // a pcap file for all RSVP packets
  NetworkOptions network;
  TopologyReader read_topology;
};

// Runs a Network on a thread of its own. Agents reach the routers on a UDP port, and the control
// routes are served on the TCP port of the same number.
class Server {
 public:
  // Starts a server, which runs until it is destroyed. Destroying it also flushes the capture file.
  static Result<std::unique_ptr<Server>> start(std::shared_ptr<const Topology> topology,
                                               ServerOptions options);
  ~Server();

  [[nodiscard]] const Endpoint& endpoint() const { return endpoint_; }

  // Runs `work` between two turns of the routers. Any thread may call it.
  void with_network(const std::function<void(Network&, session::Time)>& work);

 private:
  Server(std::shared_ptr<const Topology> topology, NetworkOptions options)
      : network_(std::move(topology), std::move(options)) {}

  Result<> listen(const ServerOptions& options);
  Result<> start_capture(const std::filesystem::path& file);
  void run();

  // A thread holds `turnstile_` while it waits for `mutex_`. Busy routers therefore cannot take
  // `mutex_` again and again while the control port waits for it.
  std::mutex turnstile_;
  std::mutex mutex_;  // guards the network and the capture
  Network network_;
  std::optional<transport::CaptureWriter> capture_;
  std::unique_ptr<transport::UdpTransport> transport_;
  Endpoint endpoint_;
  std::atomic<bool> is_stopping_ = false;
  std::thread thread_;
  std::unique_ptr<http::Server> control_;
};

}  // namespace hydrant::lab
