#include "controller/dynamic_hoses/predictor/predictor.hpp"

#include <algorithm>
#include <cmath>

namespace hydrant {
namespace {

// Traffic moves quickly, and how much it varies changes slowly.
constexpr double level_gain = 1.0 / 2;
constexpr double deviation_gain = 1.0 / 16;

// In deviations. A size stands while its margin is within the slack of the wanted one.
constexpr double wanted_margin = 3;
constexpr double slack = 2;

// As shares of the level. Without the second, a constant rate would be resized for ever.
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
