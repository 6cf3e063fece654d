// The layouts of the objects of a Hose-Notify (Wang, section 4), in both sets of code points.
#pragma once

#include "southbound/rsvp/codec/layouts.hpp"
#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::rsvp {

// The layout of the Type and Length fields. The type gives the family of the object's address.
// Returns true if that family is IPv6.
bool layout_family(auto& io, const IpAddress& address) {
  std::uint8_t type = address.is_v6() ? 2 : 1;
  io.number("type", type);
  io.require(type == 1 || type == 2, "its address type is unknown");
  io.own_length();
  return type == 2;
}

void layout_host(auto& io, IpAddress& address, bool v6) {
  std::uint8_t prefix = v6 ? 128 : 32;
  io.address("address", address, v6);
  io.number("prefix", prefix);
}

void layout(auto& io, VpnRequest& request) {
  const bool v6 = layout_family(io, request.address);
  layout_ids(io, request.hose, request.vpn);
  layout(io, request.sizes);
  layout_host(io, request.address, v6);
  io.number("ce_count", request.ce_count, io.draft() ? 1 : 2);
  io.align();
}

void layout(auto& io, VpnAck& ack) {
  const bool v6 = layout_family(io, ack.address);
  layout_ids(io, ack.hose, ack.vpn);
  layout(io, ack.sizes);
  layout_host(io, ack.address, v6);
  io.align();
}

void layout(auto& io, VpnNack& nack) {
  const bool v6 = layout_family(io, nack.address);
  layout_ids(io, nack.hose, nack.vpn);
  layout_host(io, nack.address, v6);
  io.number("reason", nack.reason);
  io.require(nack.reason <= VpnNack::Reason::vpn_collision, "its error code is unknown");
  io.align();
}

void layout(auto& io, ReroutingAck& ack) {
  io.own_length();
  io.number("vpn", ack.vpn, io.draft() ? 1 : 4);
  io.number("ce_count", ack.ce_count, io.draft() ? 1 : 2);
  io.align();
}

void layout(auto& io, HoseResizing& resizing) {
  using Type = HoseResizing::Type;
  io.number("type", resizing.type);
  io.require(resizing.type == Type::active || resizing.type == Type::inactive,
             "its type is unknown");
  io.own_length();
  layout_ids(io, resizing.hose, resizing.vpn);
  layout(io, resizing.sizes);
}

// Wang's form of Net_Inf_Notify has no count of hoses, so the reader infers it from the length. As
// padding, the last Hose ID is repeated until the VPN ID ends on a four-byte boundary. The
// bandwidth is rounded down to whole Mbit/s and the delay up to whole milliseconds, which is
// acceptable because both are only advice.
void layout_in_wang_format(auto& io, NetInfNotify& notify) {
  std::vector<HoseId> hoses = notify.hoses;
  if constexpr (std::remove_reference_t<decltype(io)>::reads) {
    hoses.resize(std::max<std::size_t>(io.in.left(), 8) - 6);
  }
  io.require(!hoses.empty(), "it names no hose");
  while (!hoses.empty() && hoses.size() % 4 != 2) hoses.push_back(hoses.back());
  Bandwidth bandwidth = Bandwidth::from_kbps(notify.max_bandwidth.kbps() / 1000 * 1000);
  std::uint64_t delay_ms = (std::uint64_t{notify.min_delay_us} + 999) / 1000;

  io.own_length();
  for (HoseId& hose : hoses) io.number("hose", hose, 1);
  io.number("vpn", notify.vpn, 1);
  layout_size(io, "max_mbps", bandwidth);
  io.number("min_delay_ms", delay_ms, 2);
  if (!io.reads) return;

  hoses.erase(std::unique(hoses.begin(), hoses.end()), hoses.end());
  notify = {notify.vpn, hoses, bandwidth, static_cast<std::uint32_t>(delay_ms * 1000)};
}

void layout(auto& io, NetInfNotify& notify) {
  if (io.draft() && io.on_wire) {
    layout_in_wang_format(io, notify);
    return;
  }
  io.number("vpn", notify.vpn);
  io.rate("max_mbps", notify.max_bandwidth);
  io.number("min_delay_us", notify.min_delay_us);
  io.list("hoses", notify.hoses, [&](HoseId& hose) {
    io.reserved(2);
    io.number("hose", hose);
  });
}

}  // namespace hydrant::rsvp
