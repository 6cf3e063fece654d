#include "southbound/network/lab/traffic_generator.hpp"

#include <algorithm>

#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"

namespace hydrant::lab {
namespace {

constexpr std::int64_t ticks_in_window = TrafficGenerator::window / TrafficGenerator::tick;
constexpr std::int64_t largest_packet = 1500;
constexpr std::int64_t smallest_packet = forwarding::smallest_ip_packet;
static_assert(ticks_in_window >= smallest_packet);

}  // namespace

TrafficGenerator::TrafficGenerator(const Network& network, std::vector<Flow> flows,
                                   session::Time start)
    : network_(network), plane_(network, *this), flows_(std::move(flows)), start_(start) {
  result_.flows.resize(flows_.size());
}

Result<std::unique_ptr<TrafficGenerator>> TrafficGenerator::create(const Network& network,
                                                                   std::vector<Flow> flows,
                                                                   session::Time start) {
  std::unique_ptr<TrafficGenerator> generator(
      new TrafficGenerator(network, std::move(flows), start));
  for (const Flow& flow : generator->flows_) {
    for (const HoseId hose : {flow.from, flow.to}) {
      if (const Result<NodeId> pe = generator->plane_.attach({flow.vpn, hose}); !pe) {
        return pass_on(pe);
      }
    }
  }
  return generator;
}

void TrafficGenerator::run_until(session::Time time) {
  while (next_tick() < time) play_tick();
  plane_.run_until(time - session::Duration(1));
}

TrafficResult TrafficGenerator::finish() {
  while (ticks_ % ticks_in_window != 0) play_tick();
  plane_.run_until(session::never);
  result_.duration = ticks_ * tick;
  result_.sites = plane_.site_counters();
  return result_;
}

void TrafficGenerator::play_tick() {
  const std::int64_t count = std::ssize(flows_);
  // A policer favours the flows that come first, so each tick starts with a different flow.
  const std::int64_t first = ticks_ + ticks_ * (count / ticks_in_window);
  for (std::int64_t turn = 0; turn < count; ++turn) {
    const std::int64_t flow = (first + turn) % count;
    const std::int64_t bytes = flows_[flow].rate.kbps();
    if (bytes >= smallest_packet) {
      send(flow, bytes);
    } else if (bytes > 0 && (ticks_ + flow) % ticks_in_window == 0) {
      // This flow is too slow to fill a packet in one tick, so it sends only once in each window.
      send(flow, bytes * ticks_in_window);
    }
  }
  ++ticks_;
}

// Sends the bytes in the fewest packets possible, whose sizes differ by at most one byte.
void TrafficGenerator::send(std::size_t flow, std::int64_t bytes) {
  const Flow& ends = flows_[flow];
  const forwarding::IpHeader header{site_address(ends.from), site_address(ends.to)};
  const auto send_batch = [&](std::int64_t count, std::int64_t size) {
    if (count == 0) return;
    plane_.send(flow, {ends.vpn, ends.from}, {forwarding::test_packet(header, size), count},
                next_tick());
  };
  const std::int64_t packets = (bytes + largest_packet - 1) / largest_packet;
  add(flow, &ByteCounts::sent, bytes);
  send_batch(bytes % packets, bytes / packets + 1);
  send_batch(packets - bytes % packets, bytes / packets);
}

void TrafficGenerator::on_crossing(std::size_t, LaneId lane, const forwarding::PacketBatch& batch,
                                   session::Time now) {
  Meter& meter = meters_[lane];
  LaneLoad& load = result_.lanes[lane];
  if (const std::int64_t number = (now - start_) / window; number != meter.window_number) {
    meter = {number};
  }
  const auto size = static_cast<std::int64_t>(batch.bytes.size() - forwarding::encapsulation_size);
  meter.bytes += batch.count * size;
  const std::int64_t kbps = (meter.bytes + ticks_in_window - 1) / ticks_in_window;
  load.peak = std::max(load.peak, Bandwidth::from_kbps(kbps));
  load.reserved = std::max(load.reserved, network_.reserved(lane));
}

void TrafficGenerator::on_delivery(std::size_t flow, NodeId pe, forwarding::SiteName site,
                                   const forwarding::PacketBatch& batch) {
  const std::int64_t bytes = batch.count * std::ssize(batch.bytes);
  if (site != forwarding::SiteName{flows_[flow].vpn, flows_[flow].to}) {
    on_drop(flow, pe, forwarding::Drop::misdirected, bytes);
    return;
  }
  add(flow, &ByteCounts::delivered, bytes);
}

void TrafficGenerator::on_drop(std::size_t flow, NodeId node, forwarding::Drop why,
                               std::int64_t bytes) {
  add(flow, is_policing(why) ? &ByteCounts::policed : &ByteCounts::lost, bytes);
  result_.drops[{node, why}] += bytes;
}

void TrafficGenerator::add(std::size_t flow, std::int64_t ByteCounts::*field, std::int64_t bytes) {
  result_.flows[flow].*field += bytes;
  result_.total.*field += bytes;
}

Result<TrafficResult> play(const Network& network, std::vector<Flow> flows,
                           session::Duration duration) {
  return TrafficGenerator::create(network, std::move(flows)).map([duration](const auto& generator) {
    generator->run_until(session::Time(duration));
    return generator->finish();
  });
}

}  // namespace hydrant::lab
