#include "controller/dynamic_hoses/predictor/predictor.hpp"

#include <algorithm>
#include <cmath>

namespace hydrant {
namespace {

// The gains of the two moving averages. The level follows the traffic quickly, and the deviation
// follows it slowly.
constexpr double level_gain = 1.0 / 2;
constexpr double deviation_gain = 1.0 / 16;

// Both constants are multiples of the deviation. The wanted size is `wanted_margin` above the
// traffic, and the size changes only when it is more than `slack` away from the wanted size.
constexpr double wanted_margin = 3;
constexpr double slack = 2;

// The deviation's starting value and its lower limit, as fractions of the level. Without the
// limit, the margin over a constant rate would keep shrinking, and the hose would be resized again
// and again.
constexpr double first_deviation = 0.1;
constexpr double least_deviation = 0.01;

}  // namespace

void HosePredictor::observe(Bandwidth traffic) {
  const auto rate = static_cast<double>(traffic.kbps());
  if (!size_) {
    level_ = rate;
    deviation_ = first_deviation * rate;
  }
  const double error = rate - level_;
  level_ += level_gain * error;
  deviation_ += deviation_gain * (std::abs(error) - deviation_);
  deviation_ = std::max(deviation_, least_deviation * level_);

  const double wanted = std::max(rate, level_) + wanted_margin * deviation_;
  if (size_ && std::abs(static_cast<double>(size_->kbps()) - wanted) <= slack * deviation_) return;
  size_ = Bandwidth::from_kbps(std::llround(wanted));
}

}  // namespace hydrant
