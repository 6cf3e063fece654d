#include "southbound/network/lab/probe.hpp"

#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/lab/data_plane.hpp"

namespace hydrant::lab {
namespace {

constexpr std::size_t probe_size = 64;

struct ProbeWatcher final : TrafficWatcher {
  void on_crossing(std::size_t, LaneId lane, const forwarding::PacketBatch& batch,
                   session::Time) override {
    trace.hops.push_back({lane, forwarding::read_top_label(batch.bytes).value()});
  }
  void on_delivery(std::size_t, NodeId pe, forwarding::SiteName,
                   const forwarding::PacketBatch&) override {
    trace.last = pe;
  }
  void on_drop(std::size_t, NodeId node, forwarding::Drop why, std::int64_t) override {
    trace.last = node;
    trace.drop = why;
  }

  ProbeTrace trace;
};

}  // namespace

Result<ProbeTrace> send_probe(const Network& network, VpnId vpn, HoseId from, HoseId to) {
  ProbeWatcher watcher;
  DataPlane plane(network, watcher);
  for (const HoseId hose : {from, to}) {
    if (const Result<NodeId> pe = plane.attach({vpn, hose}); !pe) return pass_on(pe);
  }
  const forwarding::IpHeader header{site_address(from), site_address(to)};
  plane.send(0, {vpn, from}, {forwarding::test_packet(header, probe_size)}, session::Time());
  plane.run_until(session::never);
  return watcher.trace;
}

}  // namespace hydrant::lab
