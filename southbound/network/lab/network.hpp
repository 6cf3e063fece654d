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
  // All routers share these settings, except for two fields. Each router gets its own `address`,
  // and `boot` rises each time that a router is configured.
  session::Settings session;
  session::Duration hop_time{};  // how long a packet takes for one hop
  std::uint64_t seed = 1;        // seeds the random choices of the impairments
  // Called each time that a router is configured, to change that router's configuration.
  std::function<void(const Node&, router::Config&)> adjust;
};

// Joins routers by links that carry encoded RSVP packets and can fail. It does no I/O and reads no
// clock, so Server runs it on sockets and Simulation runs it in virtual time. The caller injects
// packets from outside, calls `run`, sends the packets that leave the network, and then waits until
// the time that `next_wake` gives.
//
// Routers work in turns. In its turn, a router receives the packets that have arrived for it, and
// then sends its own. A router gets a turn only when it has packets, a timer that is due, or a
// change from outside.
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
  // Turns a router off until it is restarted. Its links stay up, so its neighbours find out only
  // because its Hellos stop.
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
  // These two functions return sums over the running routers.
  [[nodiscard]] router::Summary summary() const;
  [[nodiscard]] session::Counters counters() const;

  // Returns the node's router, or null while it is stopped.
  [[nodiscard]] const router::Router* router(NodeId node) const;
  // Returns the router as `router` does, and schedules a turn for it in the next `run`, so that it
  // can act on whatever the caller changes.
  [[nodiscard]] router::Router* mutable_router(NodeId node);
  // Returns the arc on which an interface sends, or nothing if its link has been removed.
  [[nodiscard]] std::optional<ArcId> arc_of(NodeId node, rsvp::InterfaceId interface) const;

 private:
  // A node's router, and what the network keeps about it.
  struct Host {
    std::optional<router::Router> router;    // empty while the router is stopped
    std::vector<std::optional<ArcId>> arcs;  // the outgoing arc of each interface
    std::vector<rsvp::Packet> arrived;       // packets that wait for the router's next turn
    // The agents and CEs that have sent packets to the router. When the router restarts, it sends
    // Hellos to all of them.
    std::set<IpAddress> external_peers;
    session::Time wake = session::never;
    bool is_due = false;  // whether the node is in `due_`
  };

  struct PacketInFlight {
    std::optional<NodeId> to;  // empty if the packet leaves the network
    std::optional<LinkId> link;
    rsvp::Packet packet;
    session::Time arrival;
  };

  // A link or a component that is down. The link is identified by its name, because its ID can
  // change when the topology is replaced.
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
  // Queues a packet for delivery. The impairments may lose, duplicate or delay it.
  void transmit(PacketInFlight in_flight, session::Time now);
  // Returns true with this probability.
  bool happens(double chance);

  std::shared_ptr<const Topology> topology_;
  NetworkOptions options_;
  Impairments impairments_;
  std::mt19937_64 random_;
  Tap tap_;

  std::vector<Host> hosts_;                      // by node
  std::vector<rsvp::InterfaceId> interfaces_;    // the sending interface of each arc
  std::unordered_map<IpAddress, NodeId> nodes_;  // by router ID and interface address
  std::set<Failure> failures_;
  std::vector<bool> is_cut_;              // whether each link is down
  std::deque<PacketInFlight> in_flight_;  // in order of arrival
  std::set<std::pair<session::Time, NodeId>> wakes_;
  std::vector<NodeId> due_;  // the routers that get a turn in the next `run`
};

}  // namespace hydrant::lab
