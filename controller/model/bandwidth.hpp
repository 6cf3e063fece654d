// A rate, held as a whole number of kbit/s so that bookings add and subtract exactly.
#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "support/error.hpp"

namespace hydrant {

class Bandwidth {
 public:
  constexpr Bandwidth() = default;

  static constexpr Bandwidth from_kbps(std::int64_t kbps) { return Bandwidth(kbps); }

  // Rounds a user's rate to the nearest kbit/s. An error's message does not say where the rate came
  // from, so the caller adds that.
  static Result<Bandwidth> from_mbps(double mbps);

  [[nodiscard]] constexpr std::int64_t kbps() const { return kbps_; }
  [[nodiscard]] constexpr double mbps() const { return static_cast<double>(kbps_) / 1000; }
  [[nodiscard]] constexpr bool is_zero() const { return kbps_ == 0; }

  constexpr Bandwidth& operator+=(Bandwidth other) { return *this = *this + other; }
  constexpr Bandwidth& operator-=(Bandwidth other) { return *this = *this - other; }
  friend constexpr Bandwidth operator+(Bandwidth a, Bandwidth b) {
    return Bandwidth(a.kbps_ + b.kbps_);
  }
  friend constexpr Bandwidth operator-(Bandwidth a, Bandwidth b) {
    return Bandwidth(a.kbps_ - b.kbps_);
  }
  friend constexpr auto operator<=>(Bandwidth, Bandwidth) = default;

 private:
  constexpr explicit Bandwidth(std::int64_t kbps) : kbps_(kbps) {}

  std::int64_t kbps_ = 0;
};

constexpr Bandwidth operator""_kbps(unsigned long long kbps) {
  return Bandwidth::from_kbps(static_cast<std::int64_t>(kbps));
}

constexpr Bandwidth operator""_mbps(unsigned long long mbps) {
  return Bandwidth::from_kbps(static_cast<std::int64_t>(mbps) * 1000);
}

// Returns the exact number of Mbit/s, with no unit and no trailing zeros: "300", "0.064".
std::string mbps_text(Bandwidth rate);

}  // namespace hydrant
