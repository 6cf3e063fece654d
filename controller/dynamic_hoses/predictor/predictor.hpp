// Predicts the size that a hose needs from its traffic so far. Both the CE and the controller use
// this predictor.
#pragma once

#include <optional>

#include "controller/model/rates.hpp"

namespace hydrant {

// Like TCP's retransmission timer (RFC 6298), the predictor keeps a smoothed level and a mean
// deviation, and adds a few deviations as a margin. A steady site therefore gets little headroom,
// and a bursty site gets more. It counts samples and not time, so it works for any interval.
class HosePredictor {
 public:
  void observe(Bandwidth traffic);

  // Returns the size for the next interval, or nothing before the first sample. The caller must
  // limit it to the site's range.
  [[nodiscard]] std::optional<Bandwidth> size() const { return size_; }

 private:
  double level_ = 0;  // kbit/s
  double deviation_ = 0;
  std::optional<Bandwidth> size_;
};

}  // namespace hydrant
