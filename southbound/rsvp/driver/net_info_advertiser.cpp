#include "southbound/rsvp/driver/net_info_advertiser.hpp"

#include <algorithm>
#include <cmath>

#include "controller/model/hose_rule.hpp"
#include "controller/model/rooted_tree.hpp"

namespace hydrant::rsvp_driver {
namespace {

// Every VPN that comes or goes changes the available bandwidth a little, so updates are limited in
// rate, and small changes are not sent.
constexpr std::chrono::seconds update_period{1};
constexpr std::int64_t least_change_percent = 5;

// Returns the delay from the root to each branch, in milliseconds.
std::vector<double> delays_along(const RootedTree& tree, const Topology& topology) {
  std::vector<double> delays;
  for (const RootedTree::Branch& branch : tree.branches()) {
    double delay = 0;
    if (branch.down) {
      const ArcId arc = topology.lane(*branch.down).arc;
      delay = delays[branch.parent] + topology.direction(arc).delay_ms;
    }
    delays.push_back(delay);
  }
  return delays;
}

}  // namespace

void NetInfoAdvertiser::reset() {
  load_.assign(neighbours_.addresses().topology().lane_ids().size(), {});
  reservations_.clear();
  dynamic_.clear();
}

void NetInfoAdvertiser::set(const Intent& intent) {
  remove(intent.id);
  if (!intent.wanted) return;
  Reservations& held = reservations_[intent.id];
  held = reservations_of(neighbours_.addresses().topology(), intent.vpn, intent.trees);
  for (const auto& [lane, rate] : held) load_[lane.value()] += rate;
  const auto is_dynamic = [](const Site& site) { return site.dynamic.has_value(); };
  if (!held.empty() && std::ranges::any_of(intent.vpn.sites, is_dynamic)) {
    dynamic_[intent.id] = describe(intent);
  }
}

void NetInfoAdvertiser::remove(VpnId vpn) {
  needs_update_ = true;
  dynamic_.erase(vpn);
  const auto held = reservations_.extract(vpn);
  if (!held) return;
  for (const auto& [lane, rate] : held.mapped()) load_[lane.value()] -= rate;
}

NetInfoAdvertiser::DynamicVpn NetInfoAdvertiser::describe(const Intent& intent) const {
  const Topology& topology = neighbours_.addresses().topology();
  const Vpn& vpn = intent.vpn;
  DynamicVpn dynamic;
  for (const Site& site : vpn.sites) dynamic.pes[site.pe].hoses.push_back(site.hose);
  RootedTree rooted(topology);
  for (const Tree& tree : intent.trees) {
    for (const SiteId sender : tree.senders) {
      const Site& from = vpn.site(sender);
      rooted.assign(tree.lanes, from.pe);
      const std::vector<double> delays = delays_along(rooted, topology);
      std::optional<double>& least = dynamic.pes[from.pe].min_delay_ms;
      for (const SiteId receiver : tree.receivers) {
        const auto position = rooted.position_of(vpn.site(receiver).pe);
        if (!position || !talks(from, vpn.site(receiver))) continue;
        least = std::min(delays[*position], least.value_or(delays[*position]));
      }
    }
  }
  return dynamic;
}

// Returns the most that the VPN could reserve on the fullest of its lanes, or zero if one is dead.
Bandwidth NetInfoAdvertiser::available_to(VpnId vpn) const {
  const Topology& topology = neighbours_.addresses().topology();
  Bandwidth least = Bandwidth::from_kbps(INT64_MAX);
  for (const auto& [lane, own] : reservations_.at(vpn)) {
    if (neighbours_.is_dead(lane)) return {};
    least = std::min(least, topology.lane(lane).capacity - load_[lane.value()] + own);
  }
  return std::max(least, Bandwidth());
}

void NetInfoAdvertiser::advertise(VpnId vpn, DynamicVpn& dynamic) {
  const Bandwidth available = available_to(vpn);
  if (dynamic.advertised) {
    const std::int64_t change = std::abs((available - *dynamic.advertised).kbps());
    if (change * 100 <= dynamic.advertised->kbps() * least_change_percent) return;
  }
  dynamic.advertised = available;
  for (const auto& [pe, info] : dynamic.pes) {
    const double delay_us = std::min(info.min_delay_ms.value_or(0) * 1000, double{UINT32_MAX});
    const rsvp::NetInfNotify notify{vpn, info.hoses, available,
                                    static_cast<std::uint32_t>(std::llround(delay_us))};
    neighbours_.send(neighbours_.addresses().topology().node(pe).router_id,
                     rsvp::HoseNotify{notify, extensions::vpn_session(vpn), Generation(1)});
  }
}

void NetInfoAdvertiser::advance(session::Time now) {
  if (now < next_wake()) return;
  needs_update_ = false;
  not_before_ = now + update_period;
  for (auto& [vpn, dynamic] : dynamic_) advertise(vpn, dynamic);
}

session::Time NetInfoAdvertiser::next_wake() const {
  return needs_update_ && !dynamic_.empty() ? not_before_ : session::never;
}

}  // namespace hydrant::rsvp_driver
