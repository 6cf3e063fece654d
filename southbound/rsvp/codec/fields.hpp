// The reader and the writer that run an object's layout.
//
// A layout is a function `layout(io, value)` that names each field of an object in order:
//
//   void layout(auto& io, MessageId& id) {
//     io.number("flags", id.flags);
//     io.number("epoch", id.epoch, 3);  // three bytes wide
//     io.number("id", id.id);
//   }
//
// With a FieldReader as `io` it decodes the object, and with a FieldWriter it encodes it. Each
// encoding is thus written down once, and the two directions cannot disagree.
#pragma once

#include <bit>
#include <string>
#include <type_traits>

#include "controller/model/bandwidth.hpp"
#include "southbound/rsvp/codec/code_points.hpp"
#include "support/bytes.hpp"

namespace hydrant::rsvp {

// The largest rate that the codec accepts. It is far above any sum of hoses, and low enough that
// adding rates cannot overflow.
inline constexpr std::int64_t max_rate_kbps = std::int64_t{1} << 50;

// These convert between a field's value and its bits on the wire. The value may be an integer, an
// enumeration, an Id or a float.
template <typename T>
constexpr std::uint64_t to_bits(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<std::uint32_t>(value);
  } else if constexpr (std::is_class_v<T>) {
    return value.value();
  } else {
    return static_cast<std::uint64_t>(value);
  }
}

template <typename T>
constexpr T from_bits(std::uint64_t bits) {
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  } else {
    return static_cast<T>(bits);
  }
}

// The base of every class that a layout can be run with. It keeps only the first error, so a layout
// can safely run on to its end after an error.
class Fields {
 public:
  static constexpr bool on_wire = true;  // false when the fields are only being described

  Fields(ObjectType object_type, Subtype subtype, CodePoints code_points)
      : subtype_(subtype), object_type_(object_type), code_points_(code_points) {}

  [[nodiscard]] ObjectType object_type() const { return object_type_; }
  [[nodiscard]] Subtype subtype() const { return subtype_; }
  [[nodiscard]] CodePoints code_points() const { return code_points_; }
  [[nodiscard]] bool draft() const { return code_points_ == CodePoints::draft; }
  [[nodiscard]] const std::string& error() const { return error_; }

  // Records the error `otherwise` unless the condition holds.
  void require(bool holds, const char* otherwise) {
    if (!holds) refuse("{}", otherwise);
  }
  // Records an error. This function is never inlined, so that its callers stay small enough to be
  // inlined themselves.
  template <typename... Values>
  [[gnu::cold, gnu::noinline]] void refuse(fmt::format_string<Values...> why, Values&&... values) {
    if (error_.empty()) error_ = fmt::format(why, std::forward<Values>(values)...);
  }

 protected:
  Subtype subtype_;

 private:
  ObjectType object_type_;
  CodePoints code_points_;
  std::string error_;
};

// Runs a layout to decode an object's body.
class FieldReader : public Fields {
 public:
  static constexpr bool reads = true;

  FieldReader(const ObjectFormat& format, CodePoints code_points, ByteView body)
      : Fields(format.object_type, format.subtype, code_points), in(body), size_(body.size()) {}

  // The next three functions handle what the C-Type encodes: the object's variant and its address
  // family. A reader gets these from the C-Type. A writer gets them from the function's argument,
  // and chooses the C-Type to match.
  template <typename T>
  void variant(const char* /*name*/, T& kind) {
    kind = static_cast<T>(subtype_.variant);
  }
  bool second_variant_if(bool /*holds*/) { return subtype_.variant == 1; }
  bool family(const IpAddress& /*of*/) { return subtype_.v6; }

  // Returns whether more than `count` bytes are left. A layout uses this to detect an optional part
  // that shows only in the object's length. FieldWriter's version returns `is`, which says whether
  // the part is to be written.
  bool longer_than(std::size_t count, bool /*is*/) { return in.left() > count; }

  template <typename T>
  [[gnu::always_inline]] void number(const char* /*name*/, T& value,
                                     std::size_t width = sizeof(T)) {
    value = from_bits<T>(in.number(width));
  }
  [[gnu::always_inline]] void constant(const char* name, std::uint64_t value, std::size_t width) {
    if (in.number(width) != value && !in.overran()) refuse("its {} is wrong", name);
  }
  void address(const char* /*name*/, IpAddress& value, bool v6) { value = in.address(v6); }
  void rate(const char* name, Bandwidth& value, std::size_t width = 8, std::int64_t unit = 1) {
    const std::uint64_t units = in.number(width);
    if (units > max_rate_kbps) {
      refuse("its {} is out of range", name);
      return;
    }
    value = Bandwidth::from_kbps(static_cast<std::int64_t>(units) * unit);
  }
  template <typename Container>
  void bytes(const char* /*name*/, Container& value, std::size_t count) {
    const ByteView taken = in.take(count);
    value.assign(taken.begin(), taken.end());
  }
  void rest(const char* name, Bytes& value) { bytes(name, value, in.left()); }
  void reserved(std::size_t count) { in.take(count); }
  void align() { in.take(in.left() % 4); }
  // Checks the one-byte Length field of Wang's objects, which must equal the size of the body.
  void own_length() { constant("length", size_, 1); }

  // Reads items up to the end of the object, by calling `layout` for each.
  template <typename T>
  void list(const char* /*name*/, std::vector<T>& items, auto layout) {
    while (in.left() > 0 && error().empty()) layout(items.emplace_back());
  }

  void finish() {
    require(!in.overran(), "it is cut short");
    require(in.left() == 0, "it is too long");
  }

  ByteReader in;

 private:
  std::size_t size_;
};

// Runs a layout to encode an object's body. Its functions mirror those of FieldReader.
class FieldWriter : public Fields {
 public:
  static constexpr bool reads = false;

  FieldWriter(ObjectType object_type, CodePoints code_points, Bytes& buffer)
      : Fields(object_type, {}, code_points), out(buffer), start_(buffer.size()) {}

  template <typename T>
  void variant(const char* /*name*/, T kind) {
    subtype_.variant = static_cast<std::uint8_t>(kind);
  }
  bool second_variant_if(bool holds) {
    subtype_.variant = holds;
    return holds;
  }
  bool family(const IpAddress& of) {
    subtype_.v6 = of.is_v6();
    return subtype_.v6;
  }
  bool longer_than(std::size_t /*count*/, bool is) { return is; }

  template <typename T>
  [[gnu::always_inline]] void number(const char* name, T value, std::size_t width = sizeof(T)) {
    const std::uint64_t bits = to_bits(value);
    if (width < 8 && bits >> (8 * width) != 0) {
      refuse("{} {} does not fit in {} bits", name, bits, 8 * width);
    }
    out.number(bits, width);
  }
  [[gnu::always_inline]] void constant(const char* /*name*/, std::uint64_t value,
                                       std::size_t width) {
    out.number(value, width);
  }
  void address(const char* name, const IpAddress& value, bool v6) {
    if (value.is_v6() == v6) {
      if (v6) {
        out.bytes(value.bytes());
      } else {
        out.u32(ByteReader(value.bytes()).u32());
      }
      return;
    }
    if (!value.is_unspecified()) {
      refuse("{} {} is not an IPv{} address", name, value.text(), v6 ? 6 : 4);
    }
    out.zeros(v6 ? 16 : 4);
  }
  void rate(const char* name, Bandwidth value, std::size_t width = 8, std::int64_t unit = 1) {
    if (value.kbps() < 0 || value.kbps() > max_rate_kbps || value.kbps() % unit != 0) {
      refuse("{} of {} Mbit/s cannot be written", name, mbps_text(value));
    }
    number(name, value.kbps() / unit, width);
  }
  template <typename Container>
  void bytes(const char* /*name*/, const Container& value, std::size_t /*count*/) {
    out.bytes({reinterpret_cast<const std::uint8_t*>(value.data()), value.size()});
  }
  void rest(const char* /*name*/, const Bytes& value) { out.bytes(value); }
  void reserved(std::size_t count) { out.zeros(count); }
  void align() { out.zeros((start_ - out.size()) % 4); }
  void own_length() {
    length_at_ = out.size();
    out.u8(0);
  }

  template <typename T>
  void list(const char* /*name*/, std::vector<T>& items, auto layout) {
    for (T& item : items) layout(item);
  }

  void finish() {
    const std::size_t size = out.size() - start_;
    require(size % 4 == 0, "it is not a whole number of words");
    if (length_at_ == 0) return;
    require(size <= 0xff, "it is too long for its length field");
    out.patch(length_at_, size, 1);
  }

  ByteWriter out;

 private:
  std::size_t start_;
  std::size_t length_at_ = 0;  // the position of Wang's Length field, or 0 if there is none
};

}  // namespace hydrant::rsvp
