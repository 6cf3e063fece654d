// Carries labelled packets between the lab's routers, on a clock of its caller's. It only reads the
// network, and each router forwards by the table that it has when a packet reaches it.
#pragma once

#include <deque>

#include "southbound/network/forwarding/forwarder.hpp"
#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

// Is told what happens to each train, which it knows by the tag that it was sent with.
class TrafficWatcher {
 public:
  virtual ~TrafficWatcher() = default;

  virtual void on_crossing(std::size_t tag, LaneId lane, const forwarding::Train& train,
                           session::Time now) = 0;
  virtual void on_delivery(std::size_t tag, NodeId pe, forwarding::SiteName site,
                           const forwarding::Train& train) = 0;
  virtual void on_drop(std::size_t tag, NodeId node, forwarding::Drop why, std::int64_t bytes) = 0;
};

// In every VPN, the site with hose n has this address.
IpAddress site_address(HoseId hose);

class DataPlane {
 public:
  // As RSVP takes in a simulation, so that packets and the tears that follow them keep their order.
  static constexpr std::chrono::milliseconds hop_time{1};

  DataPlane(const Network& network, TrafficWatcher& watcher);

  // Once the network has another topology, nothing else may be called.
  [[nodiscard]] bool is_outdated() const { return topology_ != network_.shared_topology(); }
  [[nodiscard]] const Topology& topology() const { return *topology_; }

  // Looks for the PE that has the site's hose, and gives all PEs a route to it. A site can send and
  // receive only after this.
  Result<NodeId> attach(forwarding::SiteName site);

  void send(std::size_t tag, forwarding::SiteName from, forwarding::Train train, session::Time now);
  // Moves on all that arrives by then.
  void run_until(session::Time time);

  // What their PEs have counted for the attached sites.
  [[nodiscard]] std::map<forwarding::SiteName, forwarding::SiteCounters> site_counters() const;

 private:
  struct NodeForwarder {
    explicit NodeForwarder(const IpAddress& router_id) : forwarder(router_id) {}

    forwarding::Forwarder forwarder;
    std::optional<std::uint64_t> revision;
  };

  struct TrainInFlight {
    std::size_t tag = 0;
    std::int64_t size = 0;  // of each IP packet
    NodeId node;            // where it is, or will be at `time`
    session::Time time;
    forwarding::Train train;
  };

  // None while the router is stopped.
  forwarding::Forwarder* forwarder_at(NodeId node);
  void forward(TrainInFlight in_flight, std::optional<forwarding::SiteName> from);
  void transmit(TrainInFlight in_flight, const forwarding::Outlet& outlet);
  [[nodiscard]] std::optional<LaneId> lane_of(NodeId node, const forwarding::Outlet& outlet) const;
  void report_drop(const TrainInFlight& in_flight, forwarding::Drop why, std::int64_t count);

  const Network& network_;
  std::shared_ptr<const Topology> topology_;
  TrafficWatcher& watcher_;
  forwarding::SiteRoutes routes_;
  std::map<forwarding::SiteName, NodeId> pes_;
  std::unordered_map<NodeId, NodeForwarder> forwarders_;    // those that a packet has reached
  std::unordered_map<LaneId, forwarding::Policer> queues_;  // a lane carries only its capacity
  std::deque<TrainInFlight> in_flight_;                     // in order of arrival
};

}  // namespace hydrant::lab
