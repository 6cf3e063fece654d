// The lab on sockets and the real clock: RSVP on a UDP port, and control on the same TCP port.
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
  std::optional<std::string> token;  // that the control port then needs
  std::optional<std::filesystem::path> capture;
  NetworkOptions network;
  TopologyReader read_topology;
};

class Server {
 public:
  // It serves on threads of its own until it is destroyed, which flushes the capture.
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

  std::mutex
      turnstile_;  // taken before `mutex_`, so that busy routers cannot starve the control port
  std::mutex mutex_;
  Network network_;
  std::optional<transport::CaptureWriter> capture_;
  std::unique_ptr<transport::UdpTransport> transport_;
  Endpoint endpoint_;
  std::atomic<bool> is_stopping_ = false;
  std::thread thread_;
  std::unique_ptr<http::Server> control_;
};

}  // namespace hydrant::lab
