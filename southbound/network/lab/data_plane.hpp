// Carries customers' packets between the lab's routers, in virtual time.
#pragma once

#include <deque>

#include "southbound/network/forwarding/forwarder.hpp"
#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

// An interface that is told what happens to each batch of packets. `tag` is the number that the
// caller gave to `DataPlane::send`.
class TrafficWatcher {
 public:
  virtual ~TrafficWatcher() = default;

  virtual void on_crossing(std::size_t tag, LaneId lane, const forwarding::PacketBatch& batch,
                           session::Time now) = 0;
  virtual void on_delivery(std::size_t tag, NodeId pe, forwarding::SiteName site,
                           const forwarding::PacketBatch& batch) = 0;
  virtual void on_drop(std::size_t tag, NodeId node, forwarding::Drop why, std::int64_t bytes) = 0;
};

// Returns the IP address that the lab gives to a site. It depends only on the Hose ID, so all VPNs
// use the same addresses.
IpAddress site_address(HoseId hose);

// Gives each router of a Network a Forwarder, and moves batches of packets from one to the next. It
// never changes the network. A router forwards by the label table that it has when a packet reaches
// it, so signalling may go on while packets are in flight. The caller attaches the sites, sends,
// and advances the clock with `run_until`.
class DataPlane {
 public:
  // The time that a packet takes for one hop. It equals the time that an RSVP message takes in a
  // Simulation, so a PathTear cannot overtake the packets that were sent before it.
  static constexpr std::chrono::milliseconds hop_time{1};

  DataPlane(const Network& network, TrafficWatcher& watcher);

  // Returns whether the network's topology has been replaced. Once this returns true, no other
  // function of the DataPlane may be called.
  [[nodiscard]] bool is_outdated() const { return topology_ != network_.shared_topology(); }
  [[nodiscard]] const Topology& topology() const { return *topology_; }

  // Finds the PE that has the site's hose, gives all PEs a route to the site, and returns that PE.
  // A site can send and receive only once it is attached.
  Result<NodeId> attach(forwarding::SiteName site);

  // Hands a batch of IP packets from an attached site to its PE.
  void send(std::size_t tag, forwarding::SiteName from, forwarding::PacketBatch batch,
            session::Time now);
  // Forwards every batch that reaches a router by `time`.
  void run_until(session::Time time);

  // Returns the PEs' counters for the attached sites.
  [[nodiscard]] std::map<forwarding::SiteName, forwarding::SiteCounters> site_counters() const;

 private:
  struct NodeForwarder {
    explicit NodeForwarder(const IpAddress& router_id) : forwarder(router_id) {}

    forwarding::Forwarder forwarder;
    std::optional<std::uint64_t> revision;  // the revision of the forwarder's label table
  };

  struct BatchInFlight {
    std::size_t tag = 0;
    std::int64_t size = 0;  // the size of each IP packet
    NodeId node;            // the router that the batch reaches at `time`
    session::Time time;
    forwarding::PacketBatch batch;
  };

  // Returns the router's forwarder with its current label table, or null if the router is stopped.
  forwarding::Forwarder* forwarder_at(NodeId node);
  // Passes a batch through the router that it has reached. `from` is the sending site, or nothing
  // if the batch came over a link.
  void forward(BatchInFlight in_flight, std::optional<forwarding::SiteName> from);
  // Puts a batch on a lane, and drops what exceeds the capacity of the lane.
  void transmit(BatchInFlight in_flight, const forwarding::OutgoingLane& outgoing);
  [[nodiscard]] std::optional<LaneId> lane_of(NodeId node,
                                              const forwarding::OutgoingLane& outgoing) const;
  void report_drop(const BatchInFlight& in_flight, forwarding::Drop why, std::int64_t count);

  const Network& network_;
  std::shared_ptr<const Topology> topology_;
  TrafficWatcher& watcher_;
  forwarding::SiteRoutes routes_;
  std::map<forwarding::SiteName, NodeId> pes_;
  std::unordered_map<NodeId, NodeForwarder> forwarders_;    // made when first needed
  std::unordered_map<LaneId, forwarding::Policer> queues_;  // limit each lane to its capacity
  std::deque<BatchInFlight> in_flight_;                     // in order of arrival
};

}  // namespace hydrant::lab
