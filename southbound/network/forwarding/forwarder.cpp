#include "southbound/network/forwarding/forwarder.hpp"

#include <utility>

#include "southbound/network/forwarding/customer_packet.hpp"
#include "southbound/network/forwarding/encapsulation.hpp"
#include "southbound/network/router/label_allocator.hpp"

namespace hydrant::forwarding {
namespace {

using session::Time;

constexpr rsvp::Label explicit_null{0};

// The largest packet that still fits in one IPv4 packet after encapsulation.
constexpr std::size_t largest_packet = 65'535 - smallest_ip_packet - encapsulation_size;

void count(Volume& volume, std::int64_t packets, std::size_t size) {
  volume.packets += packets;
  volume.bytes += packets * static_cast<std::int64_t>(size);
}

// Returns the entry for `key` in `into`. It is moved there from `earlier` if that map has it, and
// is otherwise created.
template <typename Map>
typename Map::mapped_type& carry_over(Map& earlier, Map& into, const typename Map::key_type& key) {
  into.insert(earlier.extract(key));
  return into[key];
}

std::uint64_t flow_hash(VpnId vpn, const IpHeader& header) {
  using extensions::hash_of;
  using extensions::mix;
  return mix(mix(vpn.value(), hash_of(header.source)), hash_of(header.destination));
}

}  // namespace

void Forwarder::program(const router::LabelTable& table) {
  auto earlier_sites = std::exchange(sites_, {});
  for (const router::AttachedHose& hose : table.hoses) {
    AttachedSite& site = carry_over(earlier_sites, sites_, {hose.vpn, hose.hose});
    site.role = hose.role;
    site.send.set_rate(hose.sizes.send);
    site.receive.set_rate(hose.sizes.receive);
  }

  Reservations earlier = std::exchange(reservations_, {});
  pushes_.clear();
  for (const router::Push& push : table.pushes) {
    NextHop& hop =
        pushes_[{{push.ends.vpn, push.ends.source}, {push.egress, push.ends.destination}}];
    hop = next_hop_for(push.exit, earlier);
    hop.generation = push.generation;
  }
  swaps_.clear();
  for (const router::Swap& swap : table.swaps) swaps_[swap.in] = next_hop_for(swap.exit, earlier);
  pops_.clear();
  for (const router::Pop& entry : table.pops) pops_[entry.in] = entry;
}

Forwarder::NextHop Forwarder::next_hop_for(const router::Exit& exit, Reservations& earlier) {
  const Outlet outlet{exit.interface, exit.component};
  Policer& reservation = carry_over(earlier, reservations_, {outlet, exit.group});
  reservation.set_rate(exit.reserved);
  // Implicit null must never appear in a packet (RFC 3032, 2.1). These routers do no
  // penultimate-hop popping, so they send explicit null in its place.
  return {outlet, exit.label == router::implicit_null ? explicit_null : exit.label, &reservation};
}

// Returns the LSP from a site to a destination, or null. While a VPN changes its model, an LSP to
// the site and an LSP to the site's whole PE can both be up, and the later generation is used.
const Forwarder::NextHop* Forwarder::push_for(SiteName from, const Whereabouts& to) const {
  const NextHop* latest = nullptr;
  for (const HoseId destination : {to.hose, HoseId()}) {
    const auto found = pushes_.find({from, {to.pe, destination}});
    if (found == pushes_.end()) continue;
    if (latest == nullptr || found->second.generation > latest->generation) latest = &found->second;
  }
  return latest;
}

Verdict Forwarder::from_site(SiteName from, const SiteRoutes& routes, Train& train, Time now) {
  const auto attached = sites_.find(from);
  if (attached == sites_.end()) return discard(train, Drop::no_site);
  AttachedSite& site = attached->second;
  const std::size_t size = train.bytes.size();
  const auto header = read_ip_header(train.bytes);
  if (!header || size > largest_packet) return discard(train, Drop::malformed);
  count(site.counters.sent, train.count, size);

  const Whereabouts* to = routes.find(from.vpn, header->destination);
  if (to == nullptr) return discard(train, Drop::no_site);
  if (header->ttl <= 1) return discard(train, Drop::expired);
  const auto ttl = static_cast<std::uint8_t>(header->ttl - 1);
  const NextHop* hop = push_for(from, *to);
  if (hop == nullptr && to->pe != router_id_) return discard(train, Drop::no_lsp);

  const std::int64_t policed = police(site.send, Drop::send_hose, train, size, now);
  count(site.counters.send_policed, policed, size);
  if (train.count == 0) return {.drop = Drop::send_hose};
  Verdict verdict;
  if (hop == nullptr) {
    // Both sites are at this PE.
    verdict = deliver({from.vpn, to->hose}, site.role, ttl, train, now);
  } else {
    encapsulate(train.bytes, flow_hash(from.vpn, *header), {hop->label, ttl},
                {from.vpn, to->hose, site.role});
    verdict = send_to_next_hop(*hop, train, now);
  }
  if (policed > 0 && !verdict.drop) verdict.drop = Drop::send_hose;
  return verdict;
}

Verdict Forwarder::from_link(Train& train, Time now) {
  const auto top = read_top_label(train.bytes);
  if (!top || train.bytes.size() < encapsulation_size + smallest_ip_packet) {
    return discard(train, Drop::malformed);
  }
  // RFC 3032, 2.4.2: a packet whose TTL expires is dropped, even if its label would be popped here.
  if (top->ttl <= 1) return discard(train, Drop::expired);
  const auto ttl = static_cast<std::uint8_t>(top->ttl - 1);
  if (const auto swap = swaps_.find(top->label); swap != swaps_.end()) {
    swap_top_label(train.bytes, {swap->second.label, ttl});
    return send_to_next_hop(swap->second, train, now);
  }
  const auto entry = pops_.find(top->label);
  if (entry == pops_.end()) return discard(train, Drop::unknown_label);
  return pop(entry->second, ttl, train, now);
}

Verdict Forwarder::pop(const router::Pop& entry, std::uint8_t ttl, Train& train, Time now) {
  const auto service = decapsulate(train.bytes);
  if (!service || !read_ip_header(train.bytes)) return discard(train, Drop::malformed);
  const bool is_for_site =
      entry.destination == HoseId() || entry.destination == service->destination;
  if (entry.vpn != service->vpn || !is_for_site) return discard(train, Drop::misdirected);
  return deliver({service->vpn, service->destination}, service->sender, ttl, train, now);
}

Verdict Forwarder::deliver(SiteName to, SiteRole sender, std::uint8_t ttl, Train& train, Time now) {
  const auto attached = sites_.find(to);
  if (attached == sites_.end()) return discard(train, Drop::no_site);
  AttachedSite& site = attached->second;
  // A spoke has an LSP to every PE that has a hub, so its packets can reach other spokes there.
  if (sender == SiteRole::spoke && site.role == SiteRole::spoke) {
    return discard(train, Drop::between_spokes);
  }
  const std::size_t size = train.bytes.size();
  const std::int64_t policed = police(site.receive, Drop::receive_hose, train, size, now);
  count(site.counters.receive_policed, policed, size);
  count(site.counters.received, train.count, size);
  // RFC 3032, 2.4.3: the IP TTL is replaced by the label's outgoing TTL.
  set_ip_ttl(train.bytes, ttl);

  Verdict verdict;
  if (train.count > 0) verdict.next = to;
  if (policed > 0) verdict.drop = Drop::receive_hose;
  return verdict;
}

Verdict Forwarder::send_to_next_hop(const NextHop& hop, Train& train, Time now) {
  const std::size_t size = train.bytes.size() - encapsulation_size;
  const std::int64_t policed = police(*hop.reservation, Drop::reservation, train, size, now);
  Verdict verdict;
  if (policed > 0) verdict.drop = Drop::reservation;
  if (train.count > 0) verdict.next = hop.outlet;
  return verdict;
}

Verdict Forwarder::discard(Train& train, Drop reason) {
  drops_[reason] += train.count;
  train.count = 0;
  return {.drop = reason};
}

std::int64_t Forwarder::police(Policer& policer, Drop reason, Train& train, std::size_t size,
                               Time now) {
  const std::int64_t policed = train.count - policer.admit(train.count, size, now);
  if (policed > 0) drops_[reason] += policed;
  train.count -= policed;
  return policed;
}

std::map<SiteName, SiteCounters> Forwarder::site_counters() const {
  std::map<SiteName, SiteCounters> counters;
  for (const auto& [name, site] : sites_) counters.emplace(name, site.counters);
  return counters;
}

}  // namespace hydrant::forwarding
