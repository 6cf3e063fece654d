// A network of software routers, one for each node of a topology.
#pragma once

#include <deque>
#include <functional>
#include <random>
#include <set>
#include <unordered_map>

#include "southbound/network/router/router.hpp"

namespace hydrant::lab {

// The probabilities that a packet is lost, duplicated or delayed past later ones. They apply on
// each hop, including the hops to and from agents.
struct Impairments {
  double loss = 0;
  double duplication = 0;
  double reordering = 0;
};

struct NetworkOptions {
  // All routers share these settings, except that each gets its own `address` and a higher `boot`.
  session::Settings session;
  session::Duration hop_time{};  // how long a packet takes for one hop
  std::uint64_t seed = 1;        // for the impairments
  // Called each time that a router is configured, to change that router's configuration.
  std::function<void(const Node&, router::Config&)> adjust;
};

// Joins routers by links that carry encoded RSVP packets and can fail. It does no I/O and reads no
// clock, so Server runs it on sockets and Simulation runs it in virtual time. The caller injects
// packets from outside, calls `run`, sends on what that returns, and waits until `next_wake`.
//
// In a router's turn, it receives the packets that have arrived, and then sends its own. A router
// gets a turn only when it has packets, a timer that is due, or a change from outside.
class Network {
 public:
  using Tap = std::function<void(const rsvp::Packet&, session::Time)>;

  Network(std::shared_ptr<const Topology> topology, NetworkOptions options = {});

  // Takes a packet from an agent or a CE, for the router that has its destination address.
  void inject(rsvp::Packet packet, session::Time now);
  // Delivers the packets that are due, and gives one turn to each router that has work. Returns the
  // packets that leave the network.
  [[nodiscard]] std::vector<rsvp::Packet> run(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  // Returns whether no packet is in flight and no router has signalling under way.
  [[nodiscard]] bool is_quiet() const;

  // Takes a link down or up. Both ends notice at once. Packets on a link that goes down are lost.
  void set_link(LinkId link, bool up, session::Time now);
  void set_component(LinkId link, ComponentId component, bool up, session::Time now);
  // Starts a router afresh, with none of its state.
  void restart(NodeId node, session::Time now);
  // Turns a router off until it is restarted. Its links stay up, so its neighbours notice only that
  // its Hellos stop.
  void stop(NodeId node);
  // Replaces the topology. A router keeps its state if it keeps its router ID, and a link keeps its
  // state if it keeps its addresses. Packets in flight are lost.
  void set_topology(std::shared_ptr<const Topology> topology, session::Time now);
  void set_impairments(const Impairments& impairments) { impairments_ = impairments; }
  void set_keys(const std::shared_ptr<const session::Keys>& keys);
  // Sets a function that sees every packet as it is sent, including those that are then lost.
  void set_tap(Tap tap) { tap_ = std::move(tap); }

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  [[nodiscard]] const std::shared_ptr<const Topology>& shared_topology() const { return topology_; }
  [[nodiscard]] const Impairments& impairments() const { return impairments_; }
  [[nodiscard]] bool is_up(LaneId lane) const;
  // Returns what the router at the lane's tail has reserved on it.
  [[nodiscard]] Bandwidth reserved(LaneId lane) const;
  // These two return sums over the running routers.
  [[nodiscard]] router::Summary summary() const;
  [[nodiscard]] session::Counters counters() const;

  // Returns null while the router is stopped.
  [[nodiscard]] const router::Router* router(NodeId node) const;
  // Like `router`, but also gives the router a turn in the next `run`, to act on the change.
  [[nodiscard]] router::Router* mutable_router(NodeId node);
  // Returns the arc on which an interface sends, or nothing if its link has been removed.
  [[nodiscard]] std::optional<ArcId> arc_of(NodeId node, rsvp::InterfaceId interface) const;

 private:
  // A node's router, and what the network keeps about it.
  struct Host {
    std::optional<router::Router> router;    // empty while it is stopped
    std::vector<std::optional<ArcId>> arcs;  // by interface
    std::vector<rsvp::Packet> arrived;       // waiting for its next turn
    std::set<IpAddress> external_peers;      // agents and CEs, which get a Hello after a restart
    session::Time wake = session::never;
    bool is_due = false;  // whether it is in `due_`
  };

  struct PacketInFlight {
    std::optional<NodeId> to;  // nothing if it leaves the network
    std::optional<LinkId> link;
    rsvp::Packet packet;
    session::Time arrival;
  };

  // A link or a component that is down. It has the link's name, because a new topology changes the
  // link's ID.
  using Failure = std::pair<std::string, std::optional<ComponentId>>;

  [[nodiscard]] router::Config config_of(NodeId node);
  void index_addresses();
  // Matches a router's interfaces to arcs by their addresses, and gives the router a turn.
  void connect_interfaces(NodeId node, session::Time now);
  // Tells the router at the tail of an arc whether the link and each of its components are up.
  void sync_link_state(ArcId arc, session::Time now);
  void set_failure(LinkId link, std::optional<ComponentId> component, bool up, session::Time now);
  void schedule_turn(NodeId node);
  void set_wake(NodeId node, session::Time wake);
  void send(NodeId from, rsvp::Packet packet, session::Time now);
  // Applies the impairments to a packet, and queues what is left of it for delivery.
  void transmit(PacketInFlight in_flight, session::Time now);
  // Returns true with this probability.
  bool happens(double chance);

  std::shared_ptr<const Topology> topology_;
  NetworkOptions options_;
  Impairments impairments_;
  std::mt19937_64 random_;
  Tap tap_;

  std::vector<Host> hosts_;                      // by node
  std::vector<rsvp::InterfaceId> interfaces_;    // by arc, at its tail
  std::unordered_map<IpAddress, NodeId> nodes_;  // by router ID and interface address
  std::set<Failure> failures_;
  std::vector<bool> is_cut_;              // by link
  std::deque<PacketInFlight> in_flight_;  // in order of arrival
  std::set<std::pair<session::Time, NodeId>> wakes_;
  std::vector<NodeId> due_;  // those that get a turn in the next `run`
};

}  // namespace hydrant::lab
