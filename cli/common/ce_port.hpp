// The --ce-listen option of `hydrant lab` and `hydrant router`.
#pragma once

#include "cli/common/command.hpp"
#include "southbound/network/ce/io/ce_port.hpp"
#include "southbound/network/router/config.hpp"

namespace hydrant::cli {

// A port for CEs that is opened only if --ce-listen is given. Call `bind`, then `connect` for each
// router, and then `serve`. The port must outlive the routers.
class OptionalCePort {
 public:
  static void add_option(Command& command, std::optional<Endpoint>& endpoint) {
    command.option("--ce-listen", endpoint, "Take the requests of `hydrant ce` on this UDP port");
  }

  Result<> bind(const std::optional<Endpoint>& endpoint) {
    if (!endpoint) return {};
    return port_.bind(*endpoint).map([this](Endpoint bound) { bound_ = std::move(bound); });
  }

  // Makes a router send the controller's datagrams to CEs through this port.
  void connect(router::Config& config) {
    config.on_ce_datagram = [this](const CeDatagram& datagram) { port_.deliver(datagram); };
  }

  // Prints the address and starts receiving, if the port is open. See CePort::serve.
  [[nodiscard]] std::jthread serve(ce::CePort::Listener on_datagram) {
    if (!bound_) return {};
    fmt::print("listening for CEs on {}\n", bound_->text());
    std::fflush(stdout);
    return port_.serve(std::move(on_datagram));
  }

 private:
  ce::CePort port_;
  std::optional<Endpoint> bound_;
};

}  // namespace hydrant::cli
