// The layout of each object in objects.hpp. One function reads, writes and describes each object,
// as fields.hpp explains.
#pragma once

#include <cmath>

#include "southbound/rsvp/codec/fields.hpp"
#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {

// Returns the value of an optional member that the layout has found to be present. When reading, it
// creates that value first.
template <typename T>
T& ensure_present(std::optional<T>& member) {
  return member ? *member : member.emplace(T{});
}

// In Wang's draft, a Hose ID or VPN ID has 8 bits, and a hose size is 16 bits of Mbit/s. The `wide`
// code points keep the order of these fields, but widen them and give sizes in kbit/s.
void layout_ids(auto& io, HoseId& hose, VpnId& vpn) {
  io.number("hose", hose, io.draft() ? 1 : 2);
  io.number("vpn", vpn, io.draft() ? 1 : 4);
}

void layout_size(auto& io, const char* name, Bandwidth& size) {
  io.rate(name, size, io.draft() ? 2 : 8, io.draft() ? 1000 : 1);
}

void layout(auto& io, HoseSizes& sizes) {
  layout_size(io, "send_mbps", sizes.send);
  layout_size(io, "receive_mbps", sizes.receive);
}

// RFC 2205, A.1; RFC 3209, 4.6.1; RFC 4875, 19.1.
void layout(auto& io, Session& session) {
  io.variant("kind", session.kind);
  const bool p2mp = session.kind == Session::Kind::p2mp;
  const bool v6 = io.family(p2mp ? session.extended_tunnel_id : session.destination);
  io.address(p2mp ? "p2mp_id" : "destination", session.destination, v6 && !p2mp);
  if (session.kind == Session::Kind::ip) {
    io.number("protocol_and_flags", session.protocol);
    io.number("port", session.tunnel_id);
    return;
  }
  io.reserved(2);
  io.number("tunnel_id", session.tunnel_id);
  io.address("extended_tunnel_id", session.extended_tunnel_id, v6);
}

// A SENDER_TEMPLATE or FILTER_SPEC.
struct SenderObject {
  Sender sender;
  HoseSizes sizes;
};

// The layout of Wang's SENDER_TEMPLATE and FILTER_SPEC (sections 6.1 and 6.2). Their IPv4 and IPv6
// forms have the same C-Type, so the length tells them apart.
void layout_extended(auto& io, Sender& sender, HoseSizes& sizes) {
  const bool filter = io.object_type() == ObjectType::filter;
  const std::size_t v4_filter_size = io.draft() ? 12 : 16;
  const std::size_t v4_template_size = io.draft() ? 16 : 32;
  const std::size_t v4_size = filter ? v4_filter_size : v4_template_size;
  io.address("address", sender.address, io.longer_than(v4_size, sender.address.is_v6()));
  if (!filter) {
    layout_ids(io, sender.hose, sender.vpn);
    layout(io, sizes);
    io.align();
  }
  io.reserved(2);
  io.number("lsp_id", sender.lsp);
  if (filter) {
    layout_ids(io, sender.hose, sender.vpn);
    io.align();
  }
}

// RFC 2205, A.9; RFC 3209, 4.6.2; RFC 4875, 19.2; Byun, 6.1.
void layout(auto& io, SenderObject& object) {
  using Kind = Sender::Kind;
  Sender& sender = object.sender;
  io.variant("kind", sender.kind);
  if (sender.kind == Kind::extended) {
    layout_extended(io, sender, object.sizes);
    return;
  }

  const bool v6 = io.family(sender.address);
  io.address("address", sender.address, v6);
  if (sender.kind == Kind::hose_specific || sender.kind == Kind::vpn_specific) {
    io.number("hose", sender.hose);
  } else {
    io.reserved(2);
  }
  io.number(sender.kind == Kind::ip ? "port" : "lsp_id", sender.lsp);
  if (sender.kind == Kind::ip || sender.kind == Kind::lsp) return;
  io.address("sub_group_originator", sender.sub_group_originator, v6);
  io.reserved(2);
  io.number("sub_group", sender.sub_group);
}

// RFC 3471, 9.1.1.
void layout(auto& io, InterfaceTlv& tlv) {
  using Type = InterfaceTlv::Type;
  io.number("type", tlv.type);
  if (!tlv.is_known()) {
    constexpr std::size_t tlv_header = 4;
    std::size_t length = tlv_header + tlv.value.size();
    io.number("length", length, 2);
    if (length < tlv_header) {
      io.refuse("a TLV has an impossible length");
      return;
    }
    io.bytes("value", tlv.value, length - tlv_header);
    io.align();
    return;
  }
  const bool v6 = tlv.type == Type::ipv6;
  const bool has_id = tlv.type >= Type::index;
  const std::size_t v4_length = has_id ? 12 : 8;
  io.constant("TLV length", v6 ? 20 : v4_length, 2);
  io.address("address", tlv.address, v6);
  if (has_id) io.number("id", tlv.id);
}

void layout_interfaces(auto& io, std::vector<InterfaceTlv>& interfaces) {
  if (!io.second_variant_if(!interfaces.empty())) return;
  io.list("interfaces", interfaces, [&](InterfaceTlv& tlv) { layout(io, tlv); });
}

void layout(auto& io, IpAddress& address) {
  io.address("address", address, io.family(address));
}

// RFC 2205, A.2; RFC 3473, 8.1.1.
void layout(auto& io, RsvpHop& hop) {
  layout(io, hop.address);
  io.number("handle", hop.handle);
  layout_interfaces(io, hop.interfaces);
}

// RFC 2205, A.5; RFC 3473, 8.2.
void layout(auto& io, ErrorSpec& error) {
  // Wang's three error codes are numbered from `ours` in ErrorCode, and from `first` on the wire.
  constexpr auto ours = static_cast<unsigned>(ErrorCode::insufficient_resources);
  const unsigned first = first_hose_error(io.code_points());
  auto code = static_cast<unsigned>(error.code);
  if (code >= ours) code = code - ours + first;

  io.address("node", error.node, io.family(error.node));
  io.number("flags", error.flags);
  io.number("code", code, 1);
  io.number("value", error.value);
  layout_interfaces(io, error.interfaces);
  if (!io.reads) return;
  const bool is_wangs = code >= first && code < first + 3;
  error.code = static_cast<ErrorCode>(is_wangs ? code - first + ours : code);
}

// RFC 2205, A.7.
void layout(auto& io, Style& style) {
  io.reserved(1);
  io.number("style", style, 3);
}

// The services that a TSpec or flowspec may name.
enum class IntServ : std::uint8_t { general = 1, guaranteed = 2, controlled_load = 5, null = 6 };

// The layout of the Null Service, which asks for no resources (RFC 2997).
void layout_null_service(auto& io, std::uint32_t& max_packet) {
  io.constant("service", static_cast<std::uint8_t>(IntServ::null), 1);
  io.reserved(1);
  io.constant("service length", 2, 2);
  io.constant("Null Service header", 0x80000001, 4);
  io.number("null_service_max_packet", max_packet);
}

// The layout of a TSpec or flowspec (RFC 2210, 3.1 and 3.2). The length of the body tells which
// parts it has. It is 16 bytes for the Null Service alone, 32 for a token bucket alone, and more
// for a token bucket followed by an RSpec or the Null Service.
void layout(auto& io, Traffic& traffic) {
  if (!io.longer_than(16, !traffic.is_null)) {
    if (io.reads) traffic.is_null = true;
    io.constant("version and length", 3, 4);
    layout_null_service(io, traffic.max_packet);
    return;
  }
  const bool flowspec = io.object_type() == ObjectType::flowspec;
  const bool has_rspec = flowspec && io.longer_than(32, traffic.guarantee.has_value());
  const bool offers_null = !flowspec && io.longer_than(32, traffic.null_offer.has_value());
  const IntServ usual_service = flowspec ? IntServ::controlled_load : IntServ::general;
  IntServ service = has_rspec ? IntServ::guaranteed : usual_service;

  io.constant("version and length", has_rspec || offers_null ? 10 : 7, 4);
  io.number("service", service);
  io.reserved(1);
  io.constant("service length", has_rspec ? 9 : 6, 2);
  io.constant("token bucket header", 0x7f000005, 4);
  io.number("rate", traffic.rate);
  io.number("bucket", traffic.bucket);
  io.number("peak", traffic.peak);
  io.number("min_unit", traffic.min_unit);
  io.number("max_packet", traffic.max_packet);
  io.require(traffic.rate >= 0 && traffic.rate <= 125.0F * max_rate_kbps && traffic.bucket >= 0 &&
                 traffic.peak >= 0,
             "a rate is negative, too large or not a number");
  if (offers_null) layout_null_service(io, ensure_present(traffic.null_offer));
  if (!has_rspec) return;
  Traffic::Guarantee& guarantee = ensure_present(traffic.guarantee);
  io.constant("RSpec header", 0x82000002, 4);
  io.number("guaranteed_rate", guarantee.rate);
  io.number("slack", guarantee.slack);
  io.require(guarantee.rate >= 0, "its guaranteed rate is negative or not a number");
}

// An ADSPEC is forwarded without being decoded.
void layout(auto& io, Bytes& body) {
  io.rest("body", body);
}

// RFC 3209, 4.1; RFC 3473, 2.3.
struct LabelObject {
  Label label;
  bool generalized = false;
};

void layout(auto& io, LabelObject& object) {
  io.variant("generalized", object.generalized);
  io.number("label", object.label);
  io.require(object.label.value() < 1U << 20, "the label has more than 20 bits");
}

// RFC 3473, 2.6: a LABEL_SET, as an inclusive list.
void layout(auto& io, std::vector<Label>& labels) {
  std::uint16_t label_type = 2;  // generalized
  io.constant("action", 0, 1);
  io.reserved(1);
  io.number("label_type", label_type);
  io.list("labels", labels, [&](Label& label) { io.number("label", label); });
  io.require(!labels.empty(), "it allows no label");
}

// RFC 3209, 4.2.1; RFC 3473, 2.1.
void layout(auto& io, LabelRequest& request) {
  if (io.second_variant_if(request.generalized.has_value())) {
    io.number("encoding_and_switching", ensure_present(request.generalized));
  } else {
    io.reserved(2);
  }
  io.number("l3pid", request.l3pid);
}

// RFC 3209, 4.7.
void layout(auto& io, SessionAttribute& attribute) {
  if (io.second_variant_if(attribute.affinities.has_value())) {
    SessionAttribute::Affinities& affinities = ensure_present(attribute.affinities);
    io.number("exclude_any", affinities.exclude_any);
    io.number("include_any", affinities.include_any);
    io.number("include_all", affinities.include_all);
  }
  io.number("setup_priority", attribute.setup_priority);
  io.number("hold_priority", attribute.hold_priority);
  io.number("flags", attribute.flags);
  std::size_t length = attribute.name.size();
  io.number("name_length", length, 1);
  io.bytes("session_name", attribute.name, length);
  // Some routers add four bytes of padding to a name that needs none.
  if (io.longer_than(3, false)) io.reserved(4);
  io.align();
}

// RFC 5420, 3. The TLVs may come in any order, so reading and writing need separate functions.
void layout(FieldReader& io, LspAttributes& attributes);
void layout(FieldWriter& io, LspAttributes& attributes);

// These hold an explicit or recorded route, primary or secondary. RouteToWrite refers to the hops
// instead of owning them, which saves a copy when encoding.
struct RouteToRead {
  Route hops;
  std::optional<HosePair> hoses;
};

struct RouteToWrite {
  const Route& hops;
  std::optional<HosePair> hoses;
};

void layout(FieldReader& io, RouteToRead& route);
void layout(FieldWriter& io, RouteToWrite& route);

// The layouts below are those of Hydrant's private objects.

void layout(auto& io, Bandwidth& rate) {
  io.rate("mbps", rate);
}

// The object RESV_PIECE, which numbers the pieces of a Resv that is too long for one packet.
struct ResvPiece {
  std::uint8_t number = 0;
};

void layout(auto& io, ResvPiece& piece) {
  io.reserved(3);
  io.number("piece", piece.number);
}

void layout(auto& io, Generation& generation) {
  io.number("generation", generation);
}

void layout(auto& io, SiteRole& role) {
  io.number("role", role, 4);
  io.require(role == SiteRole::hub || role == SiteRole::spoke, "the role is unknown");
}

void layout(auto& io, std::vector<MergedSender>& senders) {
  io.list("senders", senders, [&](MergedSender& sender) {
    io.reserved(2);
    io.number("hose", sender.hose);
    io.rate("mbps", sender.rate);
    layout(io, sender.generation);
  });
}

void layout(auto& io, LspEnds& ends) {
  io.number("vpn", ends.vpn);
  io.number("source_hose", ends.source);
  io.number("destination_hose", ends.destination);
}

void layout(auto& io, LeafState& state) {
  layout(io, state.generation);
  io.rate("receive_total_mbps", state.receive_total);
}

}  // namespace hydrant::rsvp
