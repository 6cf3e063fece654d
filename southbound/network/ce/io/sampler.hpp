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

  // Returns the samples that have come in since the last call. It never blocks.
  virtual std::vector<Rates> take(Time now) = 0;
  [[nodiscard]] virtual Time next_wake() const { return Time::max(); }
  [[nodiscard]] const Descriptor& input() const { return input_; }
  // Returns whether there will be no more samples.
  [[nodiscard]] virtual bool has_ended() const { return false; }

 protected:
  Descriptor input_;  // not open if the sampler has nothing to read from
};

// Returns a sampler that reads one sample from each line of standard input. A line has the site's
// send rate and its receive rate, in Mbit/s.
std::unique_ptr<Sampler> sample_standard_input();
// Returns a sampler that reads an interface's byte counters once each interval. The interface must
// face the PE, because the bytes that it transmits count as what the site sends.
Result<std::unique_ptr<Sampler>> sample_interface(const std::string& name, Duration interval);

}  // namespace hydrant::ce
