#include "southbound/rsvp/codec/describe.hpp"

#include <utility>

#include <fmt/format.h>

#include "southbound/rsvp/codec/error_text.hpp"
#include "southbound/rsvp/codec/value_types.hpp"

namespace hydrant::rsvp {
namespace {

std::string hexadecimal(ByteView bytes) {
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

// Returns the word to print for a value, or an empty string if it is to be printed as a number.
template <typename T>
std::string_view word_for(T /*value*/) {
  return {};
}

std::string_view pick(auto value, std::initializer_list<std::string_view> words) {
  const auto index = static_cast<std::size_t>(value);
  return index < words.size() ? words.begin()[index] : "";
}

std::string_view word_for(Session::Kind kind) {
  return pick(kind, {"ip", "lsp", "p2mp"});
}
std::string_view word_for(Sender::Kind kind) {
  return pick(kind, {"ip", "lsp", "p2mp", "hose-specific", "vpn-specific", "extended"});
}
std::string_view word_for(SiteRole role) {
  return role == SiteRole::hub ? "hub" : "spoke";
}
std::string_view word_for(VpnNack::Reason reason) {
  return pick(reason, {"quit", "policy", "integrity", "hose-collision", "vpn-collision"});
}
std::string_view word_for(Style style) {
  if (style == Style::wildcard_filter) return "WF";
  if (style == Style::fixed_filter) return "FF";
  return style == Style::shared_explicit ? "SE" : "";
}

// Runs through a layout as FieldWriter does, but records each field's name and value.
class Describer : public Fields {
 public:
  static constexpr bool reads = false;
  static constexpr bool on_wire = false;

  using Fields::Fields;

  template <typename T>
  void variant(const char* name, T kind) {
    number(name, kind);
  }
  bool second_variant_if(bool holds) { return holds; }
  bool family(const IpAddress& of) { return of.is_v6(); }
  bool longer_than(std::size_t /*count*/, bool is) { return is; }

  template <typename T>
  void number(const char* name, T value, std::size_t /*width*/ = 0) {
    if constexpr (std::is_same_v<T, bool>) {
      fields.push_back({name, value});
    } else if constexpr (std::is_floating_point_v<T>) {
      fields.push_back({name, double{value}});
    } else if (const std::string_view word = word_for(value); !word.empty()) {
      text(name, std::string(word));
    } else {
      fields.push_back({name, to_bits(value)});
    }
  }
  void text(const char* name, std::string value) { fields.push_back({name, std::move(value)}); }
  void address(const char* name, const IpAddress& value, bool /*v6*/) { text(name, value.text()); }
  void rate(const char* name, Bandwidth value, std::size_t /*width*/ = 0,
            std::int64_t /*unit*/ = 0) {
    fields.push_back({name, value.mbps()});
  }
  void bytes(const char* name, const std::string& value, std::size_t /*count*/) {
    text(name, value);
  }
  void bytes(const char* name, const Bytes& value, std::size_t /*count*/) { rest(name, value); }
  void rest(const char* name, const Bytes& value) { text(name, hexadecimal(value)); }

  void constant(const char* /*name*/, std::uint64_t /*value*/, std::size_t /*width*/) {}
  void reserved(std::size_t /*count*/) {}
  void align() {}
  void own_length() {}

  template <typename T>
  void list(const char* name, std::vector<T>& items, auto layout) {
    FieldList outer = std::exchange(fields, {});
    std::vector<FieldList> described;
    for (T& item : items) {
      layout(item);
      described.push_back(std::exchange(fields, {}));
    }
    fields = std::move(outer);
    fields.push_back({name, std::move(described)});
  }

  FieldList fields;
};

void describe_hop(Describer& io, const Hop& hop) {
  switch (hop.kind) {
    case Hop::Kind::address:
      io.text("address", fmt::format("{}/{}", hop.address.text(), hop.prefix));
      break;
    case Hop::Kind::unnumbered:
      io.text("router", hop.address.text());
      io.number("interface", hop.number);
      break;
    case Hop::Kind::label:
      io.number("label", hop.number);
      break;
    case Hop::Kind::component_address:
      io.text("component_address", hop.address.text());
      break;
    case Hop::Kind::component_id:
      io.number("component", hop.number);
      break;
    case Hop::Kind::opaque:
      io.text("unknown", fmt::format("{:08x}", hop.number));
      break;
  }
  if (hop.loose) io.number("loose", true);
  if (hop.upstream) io.number("upstream", true);
  if (hop.flags != 0) io.number("flags", hop.flags);
}

// The overloads below are for the objects whose printed fields differ from those of their layout.
// The last overload prints the layout of any other object.
void describe_value(Describer& io, RouteToRead& route) {
  if (route.hoses) {
    io.number("source_hose", route.hoses->source);
    io.number("destination_hose", route.hoses->destination);
  }
  io.list("hops", route.hops, [&](const Hop& hop) { describe_hop(io, hop); });
}

void describe_value(Describer& io, LspAttributes& attributes) {
  io.number("flags", attributes.flags);
  io.number("merge_allowed", (attributes.flags & LspAttributes::merge_allowed) != 0);
  if (!attributes.more_flags.empty()) io.rest("more_flags", attributes.more_flags);
  if (!attributes.other_tlvs.empty()) io.rest("other_tlvs", attributes.other_tlvs);
}

void describe_value(Describer& io, Traffic& traffic) {
  io.rate("mbps", traffic.bandwidth());
  layout(io, traffic);
}

void describe_value(Describer& io, ErrorSpec& error) {
  io.text("meaning", error_text(error));
  layout(io, error);
}

void describe_value(Describer& io, auto& value) {
  layout(io, value);
}

}  // namespace

std::string_view name_of(const ObjectView& object) {
  if (object.format != nullptr) return name_of(object.format->object_type);
  const std::string_view name = name_of_class(object.code.class_number);
  return name.empty() ? "unknown" : name;
}

FieldList describe(const ObjectView& object, CodePoints code_points) {
  if (object.format == nullptr) return {{"body", hexadecimal(object.body())}};
  return with_value_type(object.format->object_type, [&](auto value) -> FieldList {
    if (const Result<> read = read_object(object, code_points, value); !read) {
      return {{"error", read.error().message}, {"body", hexadecimal(object.body())}};
    }
    Describer describer(object.format->object_type, object.format->subtype, code_points);
    describe_value(describer, value);
    return std::move(describer.fields);
  });
}

}  // namespace hydrant::rsvp
