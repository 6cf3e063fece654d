#include "southbound/network/lab/network.hpp"

#include <algorithm>

#include "southbound/rsvp/session/message_compressor.hpp"

namespace hydrant::lab {
namespace {

using session::never;
using session::Time;

constexpr std::size_t most_external_peers = 64;
// A packet that is reordered is held back for at most this long.
constexpr std::chrono::microseconds longest_reordering_delay{20'000};

}  // namespace

Network::Network(std::shared_ptr<const Topology> topology, NetworkOptions options)
    : topology_(std::make_shared<const Topology>()),
      options_(std::move(options)),
      random_(options_.seed) {
  options_.session.compressor = std::make_shared<session::MessageCompressor>();
  options_.session.requires_hellos = true;
  set_topology(std::move(topology), Time());
}

router::Config Network::config_of(NodeId node) {
  ++options_.session.boot;
  router::Config config = router::config_of(topology_, node, options_.session);
  if (options_.adjust) options_.adjust(topology_->node(node), config);
  return config;
}

void Network::set_topology(std::shared_ptr<const Topology> topology, Time now) {
  std::unordered_map<IpAddress, Host> before;
  for (const NodeId node : topology_->node_ids()) {
    before[topology_->node(node).router_id] = std::move(hosts_[node.value()]);
  }
  topology_ = std::move(topology);
  hosts_ = std::vector<Host>(topology_->nodes().size());
  in_flight_.clear();
  wakes_.clear();
  due_.clear();
  index_addresses();

  for (const NodeId node : topology_->node_ids()) {
    Host& host = hosts_[node.value()];
    const auto known = before.find(topology_->node(node).router_id);
    if (known == before.end()) {
      host.router.emplace(config_of(node));
    } else {
      host = std::move(known->second);
      host.wake = never;
      host.is_due = false;
      if (host.router) host.router->reconfigure(config_of(node), now);
    }
    connect_interfaces(node, now);
  }
}

void Network::index_addresses() {
  nodes_.clear();
  for (const NodeId node : topology_->node_ids()) nodes_[topology_->node(node).router_id] = node;
  for (const ArcId arc : topology_->arc_ids()) {
    nodes_[topology_->direction(arc).address] = topology_->tail(arc);
  }
  interfaces_.assign(topology_->arc_ids().size(), rsvp::routed);
  is_cut_.clear();
  for (const Link& link : topology_->links()) {
    is_cut_.push_back(failures_.contains({link.name, std::nullopt}));
  }
}

void Network::connect_interfaces(NodeId node, Time now) {
  Host& host = hosts_[node.value()];
  host.arcs.clear();
  if (!host.router) return;
  for (const ArcId arc : topology_->arcs_from(node)) {
    const auto interface = host.router->interface_with(topology_->direction(arc).address);
    interfaces_[arc.value()] = interface.value_or(rsvp::routed);
    if (!interface) continue;
    host.arcs.resize(std::max<std::size_t>(host.arcs.size(), interface->value() + 1));
    host.arcs[interface->value()] = arc;
    sync_link_state(arc, now);
  }
  schedule_turn(node);
}

void Network::sync_link_state(ArcId arc, Time now) {
  router::Router* router = mutable_router(topology_->tail(arc));
  const rsvp::InterfaceId interface = interfaces_[arc.value()];
  if (router == nullptr || interface == rsvp::routed) return;
  router->set_link(interface, !is_cut_[link_of(arc).value()], now);
  for (const Component& component : topology_->direction(arc).components) {
    const bool is_up = !failures_.contains({topology_->link(arc).name, component.id});
    router->set_component(interface, component.id, is_up, now);
  }
}

void Network::set_failure(LinkId link, std::optional<ComponentId> component, bool up, Time now) {
  const Failure failure{topology_->link(link).name, component};
  if (up) {
    failures_.erase(failure);
  } else {
    failures_.insert(failure);
  }
  if (!component) is_cut_[link.value()] = !up;
  sync_link_state(forward_arc(link), now);
  sync_link_state(opposite(forward_arc(link)), now);
}

void Network::set_link(LinkId link, bool up, Time now) {
  if (!up) {
    std::erase_if(in_flight_,
                  [link](const PacketInFlight& in_flight) { return in_flight.link == link; });
  }
  set_failure(link, std::nullopt, up, now);
}

void Network::set_component(LinkId link, ComponentId component, bool up, Time now) {
  set_failure(link, component, up, now);
}

void Network::restart(NodeId node, Time now) {
  stop(node);
  Host& host = hosts_[node.value()];
  host.router.emplace(config_of(node));
  for (const IpAddress& peer : host.external_peers) host.router->send_hellos_to(peer);
  connect_interfaces(node, now);
}

void Network::stop(NodeId node) {
  hosts_[node.value()].router.reset();
  set_wake(node, never);
}

void Network::set_keys(const std::shared_ptr<const session::Keys>& keys) {
  options_.session.keys = keys;
  for (Host& host : hosts_) {
    if (host.router) host.router->set_keys(keys);
  }
}

void Network::inject(rsvp::Packet packet, Time now) {
  const auto node = nodes_.find(packet.destination);
  if (tap_) tap_(packet, now);
  if (node == nodes_.end()) return;
  std::set<IpAddress>& external_peers = hosts_[node->second.value()].external_peers;
  if (external_peers.size() < most_external_peers) external_peers.insert(packet.source);
  packet.interface = rsvp::routed;
  transmit({node->second, std::nullopt, std::move(packet)}, now);
}

void Network::send(NodeId from, rsvp::Packet packet, Time now) {
  if (tap_) tap_(packet, now);
  if (packet.interface == rsvp::routed) {
    transmit({.packet = std::move(packet)}, now);
    return;
  }
  const auto arc = arc_of(from, packet.interface);
  if (!arc || is_cut_[link_of(*arc).value()]) return;
  packet.interface = interfaces_[opposite(*arc).value()];
  transmit({topology_->head(*arc), link_of(*arc), std::move(packet)}, now);
}

void Network::transmit(PacketInFlight in_flight, Time now) {
  const auto enqueue = [&](PacketInFlight copy) {
    const auto delay =
        happens(impairments_.reordering) ? random_() % longest_reordering_delay.count() : 0;
    copy.arrival = now + options_.hop_time + std::chrono::microseconds(delay);
    if (in_flight_.empty() || in_flight_.back().arrival <= copy.arrival) {
      in_flight_.push_back(std::move(copy));
      return;
    }
    const auto later =
        std::ranges::upper_bound(in_flight_, copy.arrival, {}, &PacketInFlight::arrival);
    in_flight_.insert(later, std::move(copy));
  };
  if (happens(impairments_.loss)) return;
  if (happens(impairments_.duplication)) enqueue(in_flight);
  enqueue(std::move(in_flight));
}

// A seed must give the same run everywhere, and the standard library's distributions differ between
// platforms. This function therefore makes a fraction directly from 53 random bits.
bool Network::happens(double chance) {
  return chance > 0 && static_cast<double>(random_() >> 11U) * 0x1p-53 < chance;
}

std::vector<rsvp::Packet> Network::run(Time now) {
  std::vector<rsvp::Packet> leaving;
  for (; !in_flight_.empty() && in_flight_.front().arrival <= now; in_flight_.pop_front()) {
    PacketInFlight& in_flight = in_flight_.front();
    if (!in_flight.to) {
      leaving.push_back(std::move(in_flight.packet));
    } else if (mutable_router(*in_flight.to) != nullptr) {
      hosts_[in_flight.to->value()].arrived.push_back(std::move(in_flight.packet));
    }
  }
  for (auto wake = wakes_.begin(); wake != wakes_.end() && wake->first <= now; ++wake) {
    schedule_turn(wake->second);
  }
  const std::vector<NodeId> due = std::exchange(due_, {});
  for (const NodeId node : due) {
    Host& host = hosts_[node.value()];
    host.is_due = false;
    if (!host.router) continue;
    router::Router& router = *host.router;
    // Receiving and sending in one turn keeps the router's state in the CPU's cache.
    for (const rsvp::Packet& packet : host.arrived) router.receive(packet, now);
    host.arrived.clear();
    for (rsvp::Packet& packet : router.flush(now)) send(node, std::move(packet), now);
    set_wake(node, router.next_wake());
  }
  return leaving;
}

void Network::schedule_turn(NodeId node) {
  Host& host = hosts_[node.value()];
  if (host.is_due) return;
  host.is_due = true;
  due_.push_back(node);
}

void Network::set_wake(NodeId node, Time wake) {
  Time& current = hosts_[node.value()].wake;
  if (current == wake) return;
  wakes_.erase({current, node});
  current = wake;
  if (wake != never) wakes_.emplace(wake, node);
}

Time Network::next_wake() const {
  if (!due_.empty()) return Time();
  return std::min(in_flight_.empty() ? never : in_flight_.front().arrival,
                  wakes_.empty() ? never : wakes_.begin()->first);
}

bool Network::is_quiet() const {
  return in_flight_.empty() && due_.empty() && std::ranges::all_of(hosts_, [](const Host& host) {
           return !host.router || (host.wake != Time() && host.router->is_quiet());
         });
}

bool Network::is_up(LaneId id) const {
  const Lane& lane = topology_->lane(id);
  return !is_cut_[link_of(lane.arc).value()] &&
         !failures_.contains({topology_->link(lane.arc).name, lane.component});
}

Bandwidth Network::reserved(LaneId id) const {
  const Lane& lane = topology_->lane(id);
  const router::Router* tail = router(topology_->tail(lane.arc));
  const rsvp::InterfaceId interface = interfaces_[lane.arc.value()];
  if (tail == nullptr || interface == rsvp::routed) return {};
  return tail->reserved(interface, lane.component);
}

router::Summary Network::summary() const {
  router::Summary total;
  for (const Host& host : hosts_) {
    if (host.router) total += host.router->summary();
  }
  return total;
}

session::Counters Network::counters() const {
  session::Counters total;
  for (const Host& host : hosts_) {
    if (host.router) total += host.router->counters();
  }
  return total;
}

const router::Router* Network::router(NodeId node) const {
  const auto& router = hosts_[node.value()].router;
  return router ? &*router : nullptr;
}

router::Router* Network::mutable_router(NodeId node) {
  auto& router = hosts_[node.value()].router;
  if (!router) return nullptr;
  schedule_turn(node);
  return &*router;
}

std::optional<ArcId> Network::arc_of(NodeId node, rsvp::InterfaceId interface) const {
  const auto& arcs = hosts_[node.value()].arcs;
  return interface.value() < arcs.size() ? arcs[interface.value()] : std::nullopt;
}

}  // namespace hydrant::lab
