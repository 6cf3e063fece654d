#include "southbound/network/lab/data_plane.hpp"

#include <utility>

namespace hydrant::lab {
namespace {

using forwarding::Drop;
using forwarding::SiteName;

// A link's queue is deep enough for the bursts that the routers' policers let through.
constexpr forwarding::Burst link_queue{2 * forwarding::policer_burst.time, 1 << 20};

}  // namespace

IpAddress site_address(HoseId hose) {
  return IpAddress::v4(0xc612'0000U | hose.value());  // 198.18.0.0/16, reserved for tests
}

DataPlane::DataPlane(const Network& network, TrafficWatcher& watcher)
    : network_(network), topology_(network.shared_topology()), watcher_(watcher) {}

Result<NodeId> DataPlane::attach(SiteName site) {
  if (const auto known = pes_.find(site); known != pes_.end()) return known->second;
  for (const NodeId node : topology_->node_ids()) {
    const router::Router* router = network_.router(node);
    const router::VpnHoses* vpn = router == nullptr ? nullptr : router->hoses_of(site.vpn);
    if (vpn == nullptr || !vpn->hoses.contains(site.hose)) continue;
    routes_.add(site.vpn, {site_address(site.hose), 32},
                {topology_->node(node).router_id, site.hose});
    pes_[site] = node;
    return node;
  }
  return fail(ErrorKind::not_found, "no router has hose {} of VPN {}", site.hose.value(),
              site.vpn.value());
}

void DataPlane::send(std::size_t tag, SiteName from, forwarding::PacketBatch batch,
                     session::Time now) {
  run_until(now);
  const auto size = std::ssize(batch.bytes);
  forward({tag, size, pes_.at(from), now, std::move(batch)}, from);
}

void DataPlane::run_until(session::Time time) {
  while (!in_flight_.empty() && in_flight_.front().time <= time) {
    BatchInFlight in_flight = std::move(in_flight_.front());
    in_flight_.pop_front();
    forward(std::move(in_flight), std::nullopt);
  }
}

forwarding::Forwarder* DataPlane::forwarder_at(NodeId node) {
  const router::Router* router = network_.router(node);
  if (router == nullptr) return nullptr;
  NodeForwarder& entry =
      forwarders_.try_emplace(node, topology_->node(node).router_id).first->second;
  if (entry.revision != router->revision()) {
    entry.revision = router->revision();
    entry.forwarder.program(router->label_table());
  }
  return &entry.forwarder;
}

void DataPlane::forward(BatchInFlight in_flight, std::optional<SiteName> from) {
  const std::int64_t count = in_flight.batch.count;
  forwarding::Forwarder* forwarder = forwarder_at(in_flight.node);
  if (forwarder == nullptr) {
    report_drop(in_flight, Drop::router_down, count);
    return;
  }

  const forwarding::ForwardingResult verdict =
      from ? forwarder->from_site(*from, routes_, in_flight.batch, in_flight.time)
           : forwarder->from_link(in_flight.batch, in_flight.time);
  if (verdict.drop) report_drop(in_flight, *verdict.drop, count - in_flight.batch.count);
  if (const auto* site = std::get_if<SiteName>(&verdict.next)) {
    watcher_.on_delivery(in_flight.tag, in_flight.node, *site, in_flight.batch);
  } else if (const auto* outgoing = std::get_if<forwarding::OutgoingLane>(&verdict.next)) {
    transmit(std::move(in_flight), *outgoing);
  }
}

void DataPlane::transmit(BatchInFlight in_flight, const forwarding::OutgoingLane& outgoing) {
  const std::int64_t count = in_flight.batch.count;
  const auto lane = lane_of(in_flight.node, outgoing);
  if (!lane || !network_.is_up(*lane)) {
    report_drop(in_flight, Drop::link_down, count);
    return;
  }

  const auto [queue, is_new] = queues_.try_emplace(*lane);
  if (is_new) queue->second.set_rate(topology_->lane(*lane).capacity, link_queue);
  in_flight.batch.count = queue->second.admit(count, in_flight.size, in_flight.time);
  if (in_flight.batch.count < count) {
    report_drop(in_flight, Drop::link_full, count - in_flight.batch.count);
  }
  if (in_flight.batch.count == 0) return;

  watcher_.on_crossing(in_flight.tag, *lane, in_flight.batch, in_flight.time);
  in_flight.node = topology_->head(topology_->lane(*lane).arc);
  in_flight.time += hop_time;
  in_flight_.push_back(std::move(in_flight));
}

std::optional<LaneId> DataPlane::lane_of(NodeId node,
                                         const forwarding::OutgoingLane& outgoing) const {
  const auto arc = network_.arc_of(node, outgoing.interface);
  if (!arc) return std::nullopt;
  for (const LaneId lane : topology_->lanes_of(*arc)) {
    if (topology_->lane(lane).component == outgoing.component) return lane;
  }
  return std::nullopt;
}

void DataPlane::report_drop(const BatchInFlight& in_flight, Drop why, std::int64_t count) {
  watcher_.on_drop(in_flight.tag, in_flight.node, why, count * in_flight.size);
}

std::map<SiteName, forwarding::SiteCounters> DataPlane::site_counters() const {
  std::map<SiteName, forwarding::SiteCounters> counters;
  for (const auto& [node, entry] : forwarders_) counters.merge(entry.forwarder.site_counters());
  std::erase_if(counters, [this](const auto& site) { return !pes_.contains(site.first); });
  return counters;
}

}  // namespace hydrant::lab
