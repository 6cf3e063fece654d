#include "controller/model/bandwidth.hpp"

#include <cmath>
#include <cstdlib>

#include "controller/model/limits.hpp"

namespace hydrant {

Result<Bandwidth> Bandwidth::from_mbps(double mbps) {
  if (std::isnan(mbps)) return fail(ErrorKind::invalid, "the rate is not a number");
  if (mbps < 0) return fail(ErrorKind::invalid, "the rate {} Mbit/s is negative", mbps);
  if (mbps > limits::mbps) {
    return fail(ErrorKind::too_large, "the rate {} Mbit/s is past the limit of {} Mbit/s", mbps,
                limits::mbps);
  }
  return Bandwidth(std::llrint(mbps * 1000));
}

std::string mbps_text(Bandwidth rate) {
  const auto [whole, thousandths] = std::lldiv(std::llabs(rate.kbps()), 1000);
  std::string text = fmt::format("{}{}.{:03}", rate.kbps() < 0 ? "-" : "", whole, thousandths);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

}  // namespace hydrant
