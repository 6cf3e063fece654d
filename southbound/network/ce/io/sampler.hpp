// The sources from which a CE gets samples of its site's traffic.
#pragma once

#include <memory>

#include "southbound/network/ce/channel.hpp"
#include "support/descriptor.hpp"

namespace hydrant::ce {

// A source of samples that an event loop can wait for. More samples may be ready at `next_wake`, or
// when `input` becomes readable.
class Sampler {
 public:
  virtual ~Sampler() = default;

  // Returns the samples since the last call, without blocking.
  virtual std::vector<Rates> take(Time now) = 0;
  [[nodiscard]] virtual Time next_wake() const { return Time::max(); }
  [[nodiscard]] const Descriptor& input() const { return input_; }
  // Returns whether there will be no more samples.
  [[nodiscard]] virtual bool has_ended() const { return false; }

 protected:
  Descriptor input_;  // not open if the sampler has nothing to read from
};

// Reads one sample from each line: what the site sends and what it receives, in Mbit/s.
std::unique_ptr<Sampler> sample_standard_input();
// Reads an interface's byte counters once each interval. The interface is the one toward the PE, so
// what it transmits is what the site sends.
Result<std::unique_ptr<Sampler>> sample_interface(const std::string& name, Duration interval);

}  // namespace hydrant::ce
