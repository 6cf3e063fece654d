// Where `hydrant ce` gets samples of its site's traffic from.
#pragma once

#include <memory>

#include "southbound/network/ce/channel.hpp"
#include "support/descriptor.hpp"

namespace hydrant::ce {

class Sampler {
 public:
  virtual ~Sampler() = default;

  // The samples since the last call. It does not block.
  virtual std::vector<Rates> take(Time now) = 0;
  // There may be more at this time, or when this can be read.
  [[nodiscard]] virtual Time next_wake() const { return Time::max(); }
  [[nodiscard]] const Descriptor& input() const { return input_; }
  [[nodiscard]] virtual bool has_ended() const { return false; }

 protected:
  Descriptor input_;
};

// A line for each sample: what the site sends and what it receives, in Mbit/s.
std::unique_ptr<Sampler> sample_standard_input();
// The interface is the one toward the PE, so what it transmits is what the site sends.
Result<std::unique_ptr<Sampler>> sample_interface(const std::string& name, Duration interval);

}  // namespace hydrant::ce
