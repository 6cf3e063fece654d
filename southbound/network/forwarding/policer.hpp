// A token bucket that polices a hose or a reservation.
#pragma once

#include <algorithm>

#include "controller/model/bandwidth.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::forwarding {

// The depth of a bucket is what the bucket's rate delivers in `time`, but at least `bytes`.
struct Burst {
  std::chrono::microseconds time;
  std::int64_t bytes = 0;
};

// The minimum depth is one jumbo frame, so that such a frame can pass even the slowest hose.
inline constexpr Burst policer_burst{std::chrono::milliseconds(20), 9216};

// Passes packets up to a rate, with some allowance for bursts. It uses integer arithmetic only, so
// that rounding errors cannot build up and traffic at exactly the rate is never dropped.
class Policer {
 public:
  // Sets the rate and the depth. If the depth grows, the added part is filled with tokens. A new
  // bucket therefore starts full, and setting the same rate again adds no tokens. A rate of zero
  // passes nothing.
  void set_rate(Bandwidth rate, Burst burst = policer_burst) {
    const std::int64_t depth =
        rate.is_zero() ? 0
                       : std::max(rate.kbps() * burst.time.count(), burst.bytes * tokens_per_byte);
    const std::int64_t added_depth = std::max<std::int64_t>(0, depth - depth_);
    tokens_ = std::min(depth, tokens_ + added_depth);
    depth_ = depth;
    kbps_ = rate.kbps();
  }

  // Returns how many of `count` packets of `size` bytes pass, and takes their tokens.
  [[nodiscard]] std::int64_t admit(std::int64_t count, std::size_t size, session::Time now) {
    if (kbps_ == 0) return 0;
    refill(std::chrono::floor<std::chrono::microseconds>(now.time_since_epoch()).count());
    const std::int64_t cost = static_cast<std::int64_t>(size) * tokens_per_byte;
    const std::int64_t passed = count * cost <= tokens_ ? count : tokens_ / cost;
    tokens_ -= passed * cost;
    return passed;
  }

 private:
  // A token is what 1 kbit/s delivers in one microsecond, which is a thousandth of a bit.
  static constexpr std::int64_t tokens_per_byte = 8000;

  void refill(std::int64_t now_us) {
    if (now_us <= filled_us_) return;
    // Limiting the elapsed time keeps the product below from overflowing after a long idle period.
    const std::int64_t until_full = (depth_ - tokens_) / kbps_ + 1;
    tokens_ = std::min(depth_, tokens_ + kbps_ * std::min(now_us - filled_us_, until_full));
    filled_us_ = now_us;
  }

  std::int64_t kbps_ = 0;
  std::int64_t depth_ = 0;
  std::int64_t tokens_ = 0;
  std::int64_t filled_us_ = 0;  // the time of the last refill
};

}  // namespace hydrant::forwarding
