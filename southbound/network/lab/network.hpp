// A router for every node of a topology, joined by links that carry encoded packets and can fail.
// It does no I/O and reads no clock, so it runs alike on sockets and in virtual time.
#pragma once

#include <deque>
#include <functional>
#include <random>
#include <set>
#include <unordered_map>

#include "southbound/network/router/router.hpp"

namespace hydrant::lab {

// Each is the chance for one packet on one hop, the hops to and from agents included.
struct Impairments {
  double loss = 0;
  double duplication = 0;
  double reordering = 0;
};

struct NetworkOptions {
  session::Settings session;  // each router has its own `address`, and a `boot` from this one on
  session::Duration hop_time{};
  std::uint64_t seed = 1;
  // Called each time that a router starts, to make it differ from the others.
  std::function<void(const Node&, router::Config&)> adjust;
};

class Network {
 public:
  using Tap = std::function<void(const rsvp::Packet&, session::Time)>;

  Network(std::shared_ptr<const Topology> topology, NetworkOptions options = {});

  // A packet from an agent or a CE, for the router whose address it has.
  void inject(rsvp::Packet packet, session::Time now);
  // Delivers what is due, gives each router that has work one turn, and returns what leaves.
  [[nodiscard]] std::vector<rsvp::Packet> run(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  [[nodiscard]] bool is_quiet() const;

  // Both ends notice at once, and packets on the link are lost.
  void set_link(LinkId link, bool up, session::Time now);
  void set_component(LinkId link, ComponentId component, bool up, session::Time now);
  // The router loses all of its state. `stop` leaves it off, with its links lit, until a restart.
  void restart(NodeId node, session::Time now);
  void stop(NodeId node);
  // Routers that keep their router ID keep their state, and so do links that keep their addresses.
  void set_topology(std::shared_ptr<const Topology> topology, session::Time now);
  void set_impairments(const Impairments& impairments) { impairments_ = impairments; }
  void set_keys(const std::shared_ptr<const session::Keys>& keys);
  // Sees every packet as it is sent, also those that are then lost.
  void set_tap(Tap tap) { tap_ = std::move(tap); }

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  [[nodiscard]] const std::shared_ptr<const Topology>& shared_topology() const { return topology_; }
  [[nodiscard]] const Impairments& impairments() const { return impairments_; }
  [[nodiscard]] bool is_up(LaneId lane) const;
  [[nodiscard]] Bandwidth reserved(LaneId lane) const;
  [[nodiscard]] router::Summary summary() const;
  [[nodiscard]] session::Counters counters() const;

  // None while it is stopped.
  [[nodiscard]] const router::Router* router(NodeId node) const;
  // The router has a turn in the next `run`.
  [[nodiscard]] router::Router* router_to_change(NodeId node);
  // The arc that one of a router's interfaces sends on, unless its link has been removed.
  [[nodiscard]] std::optional<ArcId> arc_of(NodeId node, rsvp::InterfaceId interface) const;

 private:
  struct Host {
    std::optional<router::Router> router;
    std::vector<std::optional<ArcId>> arcs;  // by interface
    std::vector<rsvp::Packet> arrived;       // for its turn
    std::set<IpAddress> external_peers;      // from outside; a restarted router greets them
    session::Time wake = session::never;
    bool is_due = false;
  };

  struct PacketInFlight {
    std::optional<NodeId> to;  // none for the outside
    std::optional<LinkId> link;
    rsvp::Packet packet;
    session::Time arrival;
  };

  // A link or a component that is down, by what outlasts a topology.
  using Failure = std::pair<std::string, std::optional<ComponentId>>;

  [[nodiscard]] router::Config config_of(NodeId node);
  void index_addresses();
  void connect_interfaces(NodeId node, session::Time now);
  void sync_link_state(ArcId arc, session::Time now);
  void set_failure(LinkId link, std::optional<ComponentId> component, bool up, session::Time now);
  void schedule_turn(NodeId node);
  void set_wake(NodeId node, session::Time wake);
  void send(NodeId from, rsvp::Packet packet, session::Time now);
  void transmit(PacketInFlight in_flight, session::Time now);
  bool happens(double chance);

  std::shared_ptr<const Topology> topology_;
  NetworkOptions options_;
  Impairments impairments_;
  std::mt19937_64 random_;
  Tap tap_;

  std::vector<Host> hosts_;                    // by node
  std::vector<rsvp::InterfaceId> interfaces_;  // by arc, at its tail
  std::unordered_map<IpAddress, NodeId> nodes_;
  std::set<Failure> failures_;
  std::vector<bool> is_cut_;              // by link
  std::deque<PacketInFlight> in_flight_;  // in order of arrival
  std::set<std::pair<session::Time, NodeId>> wakes_;
  std::vector<NodeId> due_;  // whatever their wakes
};

}  // namespace hydrant::lab
