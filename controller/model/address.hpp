// An IPv4 or IPv6 address.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hydrant {

class IpAddress {
 public:
  // 0.0.0.0, which stands for "not given".
  constexpr IpAddress() = default;

  static IpAddress v4(std::uint32_t number);
  // From 4 or 16 bytes in network order.
  static IpAddress from_bytes(std::span<const std::uint8_t> bytes);
  static std::optional<IpAddress> parse(std::string_view text);

  [[nodiscard]] bool is_v6() const { return v6_; }
  [[nodiscard]] bool is_unspecified() const { return bytes_ == decltype(bytes_){}; }
  [[nodiscard]] std::span<const std::uint8_t> bytes() const {
    return {bytes_.data(), v6_ ? 16U : 4U};
  }
  [[nodiscard]] std::string text() const;

  friend auto operator<=>(const IpAddress&, const IpAddress&) = default;

 private:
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
