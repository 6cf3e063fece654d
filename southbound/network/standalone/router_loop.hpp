// The event loop of `hydrant router`: one router on raw IP sockets and the real clock.
#pragma once

#include <mutex>
#include <stop_token>

#include "southbound/network/router/router.hpp"
#include "southbound/rsvp/session/key_file.hpp"
#include "southbound/rsvp/transport/raw.hpp"

namespace hydrant::standalone {

// Opens the raw IP sockets that carry RSVP on the router's interfaces.
Result<std::unique_ptr<transport::RawTransport>> open_transport(const router::Config& config);

// A router::Router does no I/O, so this class feeds it packets, carrier changes and the time, and
// sends what it returns. One thread calls `run`. Any thread may call the other functions, which
// wait until the router is between two turns of the loop.
class RouterLoop {
 public:
  struct ArcReservation {
    ArcId arc;
    Bandwidth reserved;  // summed over the components of a bundle
  };

  RouterLoop(std::shared_ptr<const Topology> topology, NodeId node, const router::Config& config,
             std::unique_ptr<transport::RawTransport> transport, session::KeyFile keys);

  // Runs the router until a stop is requested.
  void run(const std::stop_token& stop);

  // Gives the router a CE's datagram to pass on to the agent.
  void on_datagram_from_ce(const CeDatagram& ce_datagram);

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  // Returns what is reserved on each arc that leaves this router.
  std::vector<ArcReservation> reservations();
  router::Summary summary();
  session::Counters counters();

  // Returns the label table, or nothing if it has not changed since the last call.
  std::optional<router::LabelTable> table_if_changed();

 private:
  // Handles all that has happened since the last turn, and returns the time of the next turn.
  session::Time run_turn(const std::vector<rsvp::Packet>& arrived);

  std::shared_ptr<const Topology> topology_;
  std::span<const ArcId> arcs_;  // interface n sends on arcs_[n - 1]
  std::unique_ptr<transport::RawTransport> transport_;
  session::KeyFile keys_;
  std::mutex mutex_;
  router::Router router_;
  std::optional<std::uint64_t> table_revision_;  // the revision of the last table returned
};

}  // namespace hydrant::standalone
