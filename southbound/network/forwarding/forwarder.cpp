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

// Returns `into[key]`. If `earlier` has an entry for that key, the entry is first moved to `into`.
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
    hop = next_hop_for(push.out, earlier);
    hop.generation = push.generation;
  }
  swaps_.clear();
  for (const router::Swap& swap : table.swaps) swaps_[swap.in] = next_hop_for(swap.out, earlier);
  pops_.clear();
  for (const router::Pop& entry : table.pops) pops_[entry.in] = entry;
}

Forwarder::NextHop Forwarder::next_hop_for(const router::OutSegment& out, Reservations& earlier) {
  const OutgoingLane lane{out.interface, out.component};
  Policer& reservation = carry_over(earlier, reservations_, {lane, out.group});
  reservation.set_rate(out.reserved);
  // Implicit null must never appear in a packet (RFC 3032, 2.1). These routers do no
  // penultimate-hop popping, so they send explicit null in its place.
  return {lane, out.label == router::implicit_null ? explicit_null : out.label, &reservation};
}

// Returns the LSP from a site to a destination, or null. While a VPN changes its model, an LSP to
// the site and an LSP to the site's whole PE can both be up, and the one with the later generation
// is then returned.
const Forwarder::NextHop* Forwarder::push_for(SiteName from, const SiteLocation& to) const {
  const NextHop* latest = nullptr;
  for (const HoseId destination : {to.hose, HoseId()}) {
    const auto found = pushes_.find({from, {to.pe, destination}});
    if (found == pushes_.end()) continue;
    if (latest == nullptr || found->second.generation > latest->generation) latest = &found->second;
  }
  return latest;
}

ForwardingResult Forwarder::from_site(SiteName from, const SiteRoutes& routes, PacketBatch& batch,
                                      Time now) {
  const auto attached = sites_.find(from);
  if (attached == sites_.end()) return discard(batch, Drop::no_site);
  AttachedSite& site = attached->second;
  const std::size_t size = batch.bytes.size();
  const auto header = read_ip_header(batch.bytes);
  if (!header || size > largest_packet) return discard(batch, Drop::malformed);
  count(site.counters.sent, batch.count, size);

  const SiteLocation* to = routes.find(from.vpn, header->destination);
  if (to == nullptr) return discard(batch, Drop::no_site);
  if (header->ttl <= 1) return discard(batch, Drop::expired);
  const auto ttl = static_cast<std::uint8_t>(header->ttl - 1);
  const NextHop* hop = push_for(from, *to);
  if (hop == nullptr && to->pe != router_id_) return discard(batch, Drop::no_lsp);

  const std::int64_t policed = police(site.send, Drop::send_hose, batch, size, now);
  count(site.counters.send_policed, policed, size);
  if (batch.count == 0) return {.drop = Drop::send_hose};
  ForwardingResult result;
  if (hop == nullptr) {
    // Both sites are at this PE.
    result = deliver({from.vpn, to->hose}, site.role, ttl, batch, now);
  } else {
    encapsulate(batch.bytes, flow_hash(from.vpn, *header), {hop->label, ttl},
                {from.vpn, to->hose, site.role});
    result = send_to_next_hop(*hop, batch, now);
  }
  if (policed > 0 && !result.drop) result.drop = Drop::send_hose;
  return result;
}

ForwardingResult Forwarder::from_link(PacketBatch& batch, Time now) {
  const auto top = read_top_label(batch.bytes);
  if (!top || batch.bytes.size() < encapsulation_size + smallest_ip_packet) {
    return discard(batch, Drop::malformed);
  }
  // RFC 3032, 2.4.2: a packet whose TTL expires is dropped, even if its label would be popped here.
  if (top->ttl <= 1) return discard(batch, Drop::expired);
  const auto ttl = static_cast<std::uint8_t>(top->ttl - 1);
  if (const auto swap = swaps_.find(top->label); swap != swaps_.end()) {
    swap_top_label(batch.bytes, {swap->second.label, ttl});
    return send_to_next_hop(swap->second, batch, now);
  }
  const auto entry = pops_.find(top->label);
  if (entry == pops_.end()) return discard(batch, Drop::unknown_label);
  return pop(entry->second, ttl, batch, now);
}

ForwardingResult Forwarder::pop(const router::Pop& entry, std::uint8_t ttl, PacketBatch& batch,
                                Time now) {
  const auto service = decapsulate(batch.bytes);
  if (!service || !read_ip_header(batch.bytes)) return discard(batch, Drop::malformed);
  const bool is_for_site =
      entry.destination == HoseId() || entry.destination == service->destination;
  if (entry.vpn != service->vpn || !is_for_site) return discard(batch, Drop::misdirected);
  return deliver({service->vpn, service->destination}, service->sender, ttl, batch, now);
}

ForwardingResult Forwarder::deliver(SiteName to, SiteRole sender, std::uint8_t ttl,
                                    PacketBatch& batch, Time now) {
  const auto attached = sites_.find(to);
  if (attached == sites_.end()) return discard(batch, Drop::no_site);
  AttachedSite& site = attached->second;
  // Spokes may not talk to each other. This check is needed because a spoke has an LSP to every PE
  // that has a hub, and such a PE may have other spokes too.
  if (sender == SiteRole::spoke && site.role == SiteRole::spoke) {
    return discard(batch, Drop::between_spokes);
  }
  const std::size_t size = batch.bytes.size();
  const std::int64_t policed = police(site.receive, Drop::receive_hose, batch, size, now);
  count(site.counters.receive_policed, policed, size);
  count(site.counters.received, batch.count, size);
  // RFC 3032, 2.4.3: the IP TTL is replaced by the label's outgoing TTL.
  set_ip_ttl(batch.bytes, ttl);

  ForwardingResult result;
  if (batch.count > 0) result.next = to;
  if (policed > 0) result.drop = Drop::receive_hose;
  return result;
}

ForwardingResult Forwarder::send_to_next_hop(const NextHop& hop, PacketBatch& batch, Time now) {
  const std::size_t size = batch.bytes.size() - encapsulation_size;
  const std::int64_t policed = police(*hop.reservation, Drop::reservation, batch, size, now);
  ForwardingResult result;
  if (policed > 0) result.drop = Drop::reservation;
  if (batch.count > 0) result.next = hop.lane;
  return result;
}

ForwardingResult Forwarder::discard(PacketBatch& batch, Drop reason) {
  drops_[reason] += batch.count;
  batch.count = 0;
  return {.drop = reason};
}

std::int64_t Forwarder::police(Policer& policer, Drop reason, PacketBatch& batch, std::size_t size,
                               Time now) {
  const std::int64_t policed = batch.count - policer.admit(batch.count, size, now);
  if (policed > 0) drops_[reason] += policed;
  batch.count -= policed;
  return policed;
}

std::map<SiteName, SiteCounters> Forwarder::site_counters() const {
  std::map<SiteName, SiteCounters> counters;
  for (const auto& [name, site] : sites_) counters.emplace(name, site.counters);
  return counters;
}

}  // namespace hydrant::forwarding
