#include "southbound/network/standalone/router_loop.hpp"

#include "support/log.hpp"

namespace hydrant::standalone {

Result<std::unique_ptr<transport::RawTransport>> open_transport(const router::Config& config) {
  std::vector<transport::RawInterface> interfaces;
  for (const router::InterfaceConfig& port : config.interfaces) {
    interfaces.push_back({rsvp::InterfaceId(interfaces.size() + 1), port.address});
  }
  return transport::open_raw(config.session.address, interfaces);
}

RouterLoop::RouterLoop(std::shared_ptr<const Topology> topology, NodeId node,
                       const router::Config& config,
                       std::unique_ptr<transport::RawTransport> transport, session::KeyFile keys)
    : topology_(std::move(topology)),
      arcs_(topology_->arcs_from(node)),
      transport_(std::move(transport)),
      keys_(std::move(keys)),
      router_(config) {
  for (const IpAddress& agent : config.session.agents) router_.send_hellos_to(agent);
}

void RouterLoop::run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { transport_->interrupt(); });
  session::Time next_wake = run_turn({});
  while (!stop.stop_requested()) {
    const std::vector<rsvp::Packet> arrived = transport_->receive(next_wake);
    next_wake = run_turn(arrived);
  }
}

void RouterLoop::on_datagram_from_ce(const CeDatagram& ce_datagram) {
  const std::lock_guard lock(mutex_);
  router_.relay_to_agent(ce_datagram);
  transport_->interrupt();
}

std::vector<RouterLoop::ArcReservation> RouterLoop::reservations() {
  const std::lock_guard lock(mutex_);
  std::vector<ArcReservation> all;
  rsvp::InterfaceId interface;
  for (const ArcId arc : arcs_) {
    interface = interface.next();
    Bandwidth reserved;
    for (const LaneId lane : topology_->lanes_of(arc)) {
      reserved += router_.reserved(interface, topology_->lane(lane).component);
    }
    all.push_back({arc, reserved});
  }
  return all;
}

router::Summary RouterLoop::summary() {
  const std::lock_guard lock(mutex_);
  return router_.summary();
}

session::Counters RouterLoop::counters() {
  const std::lock_guard lock(mutex_);
  return router_.counters();
}

std::optional<router::LabelTable> RouterLoop::table_if_changed() {
  const std::lock_guard lock(mutex_);
  if (table_revision_ == router_.revision()) return std::nullopt;
  table_revision_ = router_.revision();
  return router_.label_table();
}

session::Time RouterLoop::run_turn(const std::vector<rsvp::Packet>& arrived) {
  const std::lock_guard lock(mutex_);
  const session::Time now = std::chrono::steady_clock::now();
  if (keys_.reload(now)) router_.set_keys(keys_.keys());
  for (const auto& [interface, up] : transport_->take_carrier_changes()) {
    log::info("link {} is {}", topology_->link(arcs_[interface.value() - 1]).name,
              up ? "up" : "down");
    router_.set_link(interface, up, now);
  }
  for (const rsvp::Packet& packet : arrived) router_.receive(packet, now);
  transport_->send(router_.flush(now));
  for (const router::GroupChange& change : router_.take_group_changes()) {
    transport_->set_membership(change.group, change.is_member);
  }
  return router_.next_wake();
}

}  // namespace hydrant::standalone
