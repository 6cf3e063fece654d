// Sizes a hose for the next interval from its traffic so far. A CE and the controller use the same.
#pragma once

#include <optional>

#include "controller/model/rates.hpp"

namespace hydrant {

// Like TCP's retransmission timer (RFC 6298), it keeps a smoothed level and a mean deviation, and
// leaves a margin of some deviations: a steady site gets a tight hose, and a bursty one a loose
// one. It counts samples and not time, so it serves for any interval.
class HosePredictor {
 public:
  void observe(Bandwidth traffic);

  // Nothing before the first sample. It knows no contract: the caller keeps it within range.
  [[nodiscard]] std::optional<Bandwidth> size() const { return size_; }

 private:
  double level_ = 0;  // kbit/s
  double deviation_ = 0;
  std::optional<Bandwidth> size_;
};

}  // namespace hydrant
