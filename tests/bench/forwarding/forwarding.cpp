// Measures the forwarding engine's CPU time for a packet. It compares that with the kernel's time
// to pass the same packet through a UDP socket on loopback, which any forwarder in user space must
// spend as well.
#include <cmath>
#include <ctime>

#include <netinet/in.h>
#include <sys/socket.h>

#include "controller/reports/table.hpp"
#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/forwarding/forwarder.hpp"
#include "support/descriptor.hpp"

namespace hydrant::forwarding {
namespace {

constexpr std::size_t packet_size = 1400;
constexpr unsigned packets = 200'000;
constexpr unsigned routers_crossed = 3;

template <typename Work>
double cpu_ns_each(Work work) {
  const std::clock_t start = std::clock();
  for (unsigned packet = 0; packet < packets; ++packet) {
    if (!work(packet)) throw std::runtime_error("a packet did not arrive");
  }
  return 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / packets;
}

double through_socket() {
  const Descriptor self(socket(AF_INET, SOCK_DGRAM, 0));
  sockaddr_in loopback{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* address = reinterpret_cast<sockaddr*>(&loopback);
  socklen_t size = sizeof loopback;
  if (bind(self.number(), address, size) != 0 || getsockname(self.number(), address, &size) != 0 ||
      connect(self.number(), address, size) != 0) {
    throw std::runtime_error(system_error_text());
  }
  Bytes bytes(packet_size);
  return cpu_ns_each([&](unsigned) {
    return send(self.number(), bytes.data(), bytes.size(), 0) > 0 &&
           recv(self.number(), bytes.data(), bytes.size(), 0) > 0;
  });
}

// Sends packets through three routers, which push, swap and pop a label, and returns the mean time
// for one router. Each LSP is a VPN of its own, and packets take the LSPs in scattered order.
double through_engines(unsigned lsps) {
  const IpAddress egress = IpAddress::v4(2);
  const IpAddress customer = IpAddress::v4(0x0a00'0001);
  const HoseId hose(1);
  const Bandwidth rate = 100'000_mbps;
  std::array<router::LabelTable, routers_crossed> tables;
  SiteRoutes routes;
  for (const VpnId vpn : IdRange<VpnId>(lsps)) {
    const rsvp::Label label(16 + vpn.value());
    const router::OutSegment exit{{}, {}, label, {extensions::vpn_session(vpn)}, rate};
    tables[0].hoses.push_back({vpn, hose.next(), {rate, rate}});
    tables[0].pushes.push_back({{vpn, hose.next()}, egress, {}, exit});
    tables[1].swaps.push_back({label, exit});
    tables[2].pops.push_back({label, vpn});
    tables[2].hoses.push_back({vpn, hose, {rate, rate}});
    routes.add(vpn, {customer, 32}, {egress, hose});
  }
  std::array<Forwarder, routers_crossed> engines{Forwarder(IpAddress()), Forwarder(IpAddress()),
                                                 Forwarder(egress)};
  for (unsigned i = 0; i < routers_crossed; ++i) engines.at(i).program(tables.at(i));

  const Bytes packet = test_packet({customer, customer}, packet_size);
  PacketBatch batch;
  const double each = cpu_ns_each([&](unsigned number) {
    const session::Time now{std::chrono::microseconds(number)};
    const SiteName from{VpnId(number * 7919 % lsps), hose.next()};
    batch.bytes = packet;
    return !engines[0].from_site(from, routes, batch, now).drop &&
           !engines[1].from_link(batch, now).drop && !engines[2].from_link(batch, now).drop;
  });
  return each / routers_crossed;
}

void compare() {
  constexpr auto right = Table::Align::right;
  Table table({{""}, {"CPU ns a packet", right}, {"of the socket's", right}});
  const double baseline = through_socket();
  const auto add = [&](const std::string& name, double ns) {
    table.add_row({name, number_text(std::round(ns)), fmt::format("{:.2f}", ns / baseline)});
  };
  add("UDP send and receive", baseline);
  for (const unsigned lsps : {100, 10'000, 100'000}) {
    add(fmt::format("one router, {} LSPs", number_text(lsps)), through_engines(lsps));
  }
  fmt::print("{}", table.text());
}

}  // namespace
}  // namespace hydrant::forwarding

int main() try { hydrant::forwarding::compare(); } catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
