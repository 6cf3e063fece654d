// A token bucket, in whole numbers, so that traffic at exactly its rate passes for ever.
#pragma once

#include <algorithm>

#include "controller/model/bandwidth.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::forwarding {

// A bucket holds what its rate brings in `time`, and at least `bytes`.
struct Burst {
  std::chrono::microseconds time;
  std::int64_t bytes = 0;
};

// The bytes are a jumbo frame's, which must be able to pass the slowest hose.
inline constexpr Burst policer_burst{std::chrono::milliseconds(20), 9216};

class Policer {
 public:
  // What a bucket gains in depth it gains in tokens, so a new one is full, and one that is only
  // set again gives nothing away. A rate of zero passes nothing.
  void set_rate(Bandwidth rate, Burst burst = policer_burst) {
    const std::int64_t depth =
        rate.is_zero() ? 0
                       : std::max(rate.kbps() * burst.time.count(), burst.bytes * tokens_per_byte);
    tokens_ = std::min(depth, tokens_ + std::max<std::int64_t>(0, depth - depth_));
    depth_ = depth;
    kbps_ = rate.kbps();
  }

  // How many of `count` packets of `size` bytes pass.
  [[nodiscard]] std::int64_t admit(std::int64_t count, std::size_t size, session::Time now) {
    if (kbps_ == 0) return 0;
    refill(std::chrono::floor<std::chrono::microseconds>(now.time_since_epoch()).count());
    const std::int64_t cost = static_cast<std::int64_t>(size) * tokens_per_byte;
    const std::int64_t passed = count * cost <= tokens_ ? count : tokens_ / cost;
    tokens_ -= passed * cost;
    return passed;
  }

 private:
  // A token is what 1 kbit/s brings in a microsecond.
  static constexpr std::int64_t tokens_per_byte = 8000;

  void refill(std::int64_t now_us) {
    if (now_us <= filled_us_) return;
    const std::int64_t until_full = (depth_ - tokens_) / kbps_ + 1;
    tokens_ = std::min(depth_, tokens_ + kbps_ * std::min(now_us - filled_us_, until_full));
    filled_us_ = now_us;
  }

  std::int64_t kbps_ = 0;
  std::int64_t depth_ = 0;
  std::int64_t tokens_ = 0;
  std::int64_t filled_us_ = 0;
};

}  // namespace hydrant::forwarding
