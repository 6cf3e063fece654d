// The layouts of routes and of LSP_ATTRIBUTES, which are read and written by separate functions.
#include "southbound/rsvp/codec/layouts.hpp"

namespace hydrant::rsvp {
namespace {

// In a subobject, the top bit of the first byte is L (loose), and the top bit of the third byte is
// U (upstream).
constexpr std::uint8_t top_bit = 0x80;
constexpr std::uint16_t attribute_flags_tlv = 1;

std::uint8_t top_bit_if(bool is_set) {
  return is_set ? top_bit : 0;
}

// The layout of a subobject after its type and length, for every kind except `opaque`.
void layout_contents(auto& io, Hop& hop, bool v6, std::optional<HosePair>& hoses) {
  std::uint8_t third = top_bit_if(hop.upstream) | hop.flags;
  switch (hop.kind) {
    case Hop::Kind::address:
      if (hoses) {
        io.number("source hose", hoses->source, io.draft() ? 1 : 2);
        io.number("destination hose", hoses->destination, io.draft() ? 1 : 2);
      }
      io.address("hop", hop.address, v6);
      io.number("prefix", hop.prefix);
      io.require(hop.prefix <= (v6 ? 128 : 32), "a prefix is longer than its address");
      io.number("flags", hop.flags);
      if (hoses && io.draft()) io.reserved(2);
      return;
    case Hop::Kind::unnumbered:
      io.number("flags", hop.flags);
      io.reserved(1);
      io.address("router ID", hop.address, false);
      io.number("interface", hop.number);
      return;
    default:
      io.number("flags", third);
      io.number("C-Type", hop.prefix);
      if (hop.kind == Hop::Kind::component_address) {
        io.address("component", hop.address, v6);
      } else {
        io.number("number", hop.number);
      }
      if (!io.reads) return;
      hop.upstream = (third & top_bit) != 0;
      hop.flags = third & ~top_bit;
  }
}

struct SubobjectFormat {
  SubobjectType type;
  Hop::Kind kind;
  bool v6 = false;
};

constexpr SubobjectFormat subobject_formats[] = {
    {SubobjectType::ipv4, Hop::Kind::address},
    {SubobjectType::ipv6, Hop::Kind::address, true},
    {SubobjectType::label, Hop::Kind::label},
    {SubobjectType::unnumbered, Hop::Kind::unnumbered},
    {SubobjectType::component_ipv4, Hop::Kind::component_address},
    {SubobjectType::component_id, Hop::Kind::component_id},
    {SubobjectType::component_ipv6, Hop::Kind::component_address, true},
};

void read_subobject(FieldReader& io, RouteToRead& route) {
  const std::size_t before = io.in.left();
  const std::uint8_t first = io.in.u8();
  const std::uint8_t length = io.in.u8();
  if (length < 4 || length % 4 != 0) {
    io.refuse("a subobject has an impossible length");
    return;
  }

  // RFC 3209, 4.4.1: a recorded subobject has no L bit, and its type takes the whole byte.
  const bool is_recorded = io.object_type() == ObjectType::record_route ||
                           io.object_type() == ObjectType::secondary_record_route;
  const auto type = static_cast<SubobjectType>(is_recorded ? first : first & ~top_bit);
  const auto* format = std::ranges::find(subobject_formats, type, &SubobjectFormat::type);
  if (format == std::end(subobject_formats)) {
    const std::uint32_t head = std::uint32_t{first} << 24 | length << 16 | io.in.u16();
    route.hops.push_back({.kind = Hop::Kind::opaque, .number = head});
    for (int read = 4; read < length; read += 4) {
      route.hops.push_back({.kind = Hop::Kind::opaque, .number = io.in.u32()});
    }
    return;
  }
  route.hops.push_back({.kind = format->kind, .loose = (first & top_bit) != 0});
  layout_contents(io, route.hops.back(), format->v6, route.hoses);
  io.require(before - io.in.left() == length, "a subobject has the wrong length for its type");
}

void write_subobject(FieldWriter& io, Hop hop, std::optional<HosePair>& hoses) {
  if (hop.kind == Hop::Kind::opaque) {
    io.out.u32(hop.number);
    return;
  }
  const auto* format = std::ranges::find_if(subobject_formats, [&](const SubobjectFormat& f) {
    return f.kind == hop.kind && f.v6 == hop.address.is_v6();
  });
  if (format == std::end(subobject_formats)) {
    io.refuse("a subobject cannot be IPv6");
    return;
  }

  const std::size_t start = io.out.size();
  io.out.u8(top_bit_if(hop.loose) | static_cast<std::uint8_t>(format->type));
  io.out.u8(0);
  layout_contents(io, hop, format->v6, hoses);
  io.out.patch(start + 1, io.out.size() - start, 1);
}

}  // namespace

void layout(FieldReader& io, RouteToRead& route) {
  if (io.second_variant_if(false)) route.hoses.emplace();
  route.hops.reserve(io.in.left() / 8);
  while (io.in.left() > 0 && io.error().empty()) read_subobject(io, route);
}

void layout(FieldWriter& io, RouteToWrite& route) {
  io.second_variant_if(route.hoses.has_value());
  for (const Hop& hop : route.hops) write_subobject(io, hop, route.hoses);
}

void layout(FieldReader& io, LspAttributes& attributes) {
  ByteWriter others(attributes.other_tlvs);
  bool has_flags = false;
  while (io.in.left() > 0) {
    const std::uint16_t type = io.in.u16();
    const std::uint16_t length = io.in.u16();
    if (length < 4) {
      io.refuse("a TLV has an impossible length");
      return;
    }
    const ByteView value = io.in.take((length - 4 + 3) / 4 * 4);
    if (type == attribute_flags_tlv && !has_flags) {
      has_flags = true;
      ByteReader flags(value);
      attributes.flags = flags.u32();
      ByteWriter(attributes.more_flags).bytes(flags.take_rest());
    } else {
      others.u16(type);
      others.u16(length);
      others.bytes(value);
    }
  }
}

void layout(FieldWriter& io, LspAttributes& attributes) {
  io.out.u16(attribute_flags_tlv);
  io.number("TLV length", 8 + attributes.more_flags.size(), 2);
  io.out.u32(attributes.flags);
  io.out.bytes(attributes.more_flags);
  io.out.bytes(attributes.other_tlvs);
}

}  // namespace hydrant::rsvp
