// An IPv4 or IPv6 address.
#pragma once

#include <array>
#include <cassert>
#include <compare>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hydrant {

// An IPv4 or IPv6 address as a small value, which can be compared, ordered and hashed.
class IpAddress {
 public:
  // Makes 0.0.0.0, which stands for "not given".
  constexpr IpAddress() = default;

  static IpAddress v4(std::uint32_t number);
  // Makes an address from 4 or 16 bytes in network order.
  static IpAddress from_bytes(std::span<const std::uint8_t> bytes) {
    assert(bytes.size() == 4 || bytes.size() == 16);
    IpAddress address;
    address.v6_ = bytes.size() == 16;
    std::memcpy(address.bytes_.data(), bytes.data(), 4);
    if (address.v6_) std::memcpy(address.bytes_.data(), bytes.data(), 16);
    return address;
  }
  static std::optional<IpAddress> parse(std::string_view text);

  [[nodiscard]] bool is_v6() const { return v6_; }
  [[nodiscard]] bool is_unspecified() const { return has_same_bytes(IpAddress()); }
  [[nodiscard]] std::span<const std::uint8_t> bytes() const {
    return {bytes_.data(), v6_ ? 16U : 4U};
  }
  [[nodiscard]] std::string text() const;

  friend auto operator<=>(const IpAddress&, const IpAddress&) = default;
  friend bool operator==(const IpAddress& a, const IpAddress& b) {
    return a.has_same_bytes(b) && a.v6_ == b.v6_;
  }

 private:
  // `memcmp` is used for speed: it compiles to two inline comparisons, whereas comparing the arrays
  // with == makes a function call.
  [[nodiscard]] bool has_same_bytes(const IpAddress& other) const {
    return std::memcmp(bytes_.data(), other.bytes_.data(), sizeof bytes_) == 0;
  }

  bool v6_ = false;
  std::array<std::uint8_t, 16> bytes_{};
};

}  // namespace hydrant

template <>
struct std::hash<hydrant::IpAddress> {
  std::size_t operator()(const hydrant::IpAddress& address) const noexcept {
    const auto bytes = address.bytes();
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }
};
