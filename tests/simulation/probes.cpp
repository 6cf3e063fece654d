#include "tests/simulation/probes.hpp"

#include "southbound/network/forwarding/customer_packet.hpp"

namespace hydrant::test {

bool may_send(const Site& from, const Site& to) {
  return from.hose != to.hose && !from.send.is_zero() && !to.receive.is_zero() &&
         (from.role == SiteRole::hub || to.role == SiteRole::hub);
}

bool Prober::delivers(const SitePair& pair) {
  const forwarding::SiteName from{pair.vpn, pair.from};
  const forwarding::SiteName to{pair.vpn, pair.to};
  if (!plane_.attach(from) || !plane_.attach(to)) return false;

  // Probes are small and 10 s apart, so that even the slowest hose's policer lets them through.
  constexpr std::size_t size = 64;
  const forwarding::IpHeader header{lab::site_address(pair.from), lab::site_address(pair.to)};
  receiver_.reset();
  plane_.send(0, from, {forwarding::test_packet(header, size)}, now_);
  now_ += std::chrono::seconds(10);
  plane_.run_until(now_);
  return receiver_ == to;
}

}  // namespace hydrant::test
