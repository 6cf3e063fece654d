// The reader and the writer through which every codec handles bytes. Numbers are in network order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "support/address.hpp"

namespace hydrant {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

// A bounds-checked cursor over bytes. A read past the end returns zeros and sets `overran`, so a
// decoder can read all of its fields and check for truncation once at the end.
class ByteReader {
 public:
  explicit ByteReader(ByteView bytes) : rest_(bytes) {}

  [[nodiscard]] bool overran() const { return overran_; }
  [[nodiscard]] std::size_t left() const { return rest_.size(); }

  // Consumes `count` bytes and returns them. If there are too few, it returns an empty view.
  [[gnu::always_inline]] ByteView take(std::size_t count) {
    if (count > rest_.size()) {
      overran_ = true;
      rest_ = {};
      return {};
    }
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  ByteView take_rest() { return take(left()); }

  // Reads an unsigned number of `width` bytes. The width is nearly always a constant, so inlining
  // turns the loop into one load.
  [[gnu::always_inline]] std::uint64_t number(std::size_t width) {
    const ByteView bytes = take(width);
    if (bytes.empty()) return 0;
    std::uint64_t value = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < width; ++i) value = value << 8 | bytes[i];
    return value;
  }
  std::uint8_t u8() {
    return static_cast<std::uint8_t>(number(1));
  }
  std::uint16_t u16() {
    return static_cast<std::uint16_t>(number(2));
  }
  std::uint32_t u32() {
    return static_cast<std::uint32_t>(number(4));
  }

  IpAddress address(bool v6) {
    const ByteView bytes = take(v6 ? 16 : 4);
    return bytes.empty() ? IpAddress() : IpAddress::from_bytes(bytes);
  }

 private:
  ByteView rest_;
  bool overran_ = false;
};

// Appends numbers and bytes to a buffer, which must outlive the writer.
class ByteWriter {
 public:
  explicit ByteWriter(Bytes& out) : out_(&out) {}

  [[nodiscard]] std::size_t size() const { return out_->size(); }

  [[gnu::always_inline]] void number(std::uint64_t value, std::size_t width) {
    Bytes& out = *out_;
    while (width-- > 0) {
      const auto byte = static_cast<std::uint8_t>(value >> (8 * width));
      // `byte` is a named variable for speed. Given a temporary, `push_back` would not be inlined.
      out.push_back(byte);
    }
  }
  void u8(std::uint8_t value) { number(value, 1); }
  void u16(std::uint16_t value) { number(value, 2); }
  void u32(std::uint32_t value) { number(value, 4); }
  void zeros(std::size_t count) {
    while (count-- > 0) u8(0);
  }
  void bytes(ByteView bytes) { out_->insert(out_->end(), bytes.begin(), bytes.end()); }

  // Fills in a field that was written before its value was known.
  void patch(std::size_t offset, std::uint64_t value, std::size_t width) {
    std::uint8_t* field = &out_->at(offset + width - 1);
    for (; width-- > 0; value >>= 8) *field-- = static_cast<std::uint8_t>(value);
  }

 private:
  Bytes* out_;
};

// Returns the Internet checksum of RFC 1071. It is 0 for bytes that include their correct checksum.
inline std::uint16_t internet_checksum(ByteView bytes) {
  // RFC 1071, section 2 (B and C), allows words to be added several at a time, and in the machine's
  // own byte order.
  std::uint64_t sum = 0;
  const auto add = [&sum](ByteView some) {
    std::array<std::uint32_t, 4> words{};
    std::memcpy(words.data(), some.data(), some.size());
    sum += std::uint64_t{words[0]} + words[1] + words[2] + words[3];
  };
  for (; bytes.size() >= 16; bytes = bytes.subspan(16)) add(bytes.first(16));
  if (!bytes.empty()) add(bytes);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  const auto checksum = static_cast<std::uint16_t>(~sum);
  const auto in_memory = std::bit_cast<std::array<std::uint8_t, 2>>(checksum);
  return ByteReader(in_memory).u16();
}

}  // namespace hydrant
