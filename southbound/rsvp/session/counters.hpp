// The statistics of a speaker.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace hydrant::session {

struct Counters {
  std::uint64_t packets_sent = 0;
  std::uint64_t packets_received = 0;
  std::uint64_t messages_sent = 0;      // includes resends, but not Hellos, Acks or Srefreshes
  std::uint64_t messages_received = 0;  // only messages passed up to the speaker's owner
  std::uint64_t retransmissions = 0;
  std::uint64_t malformed = 0;
  std::uint64_t unauthentic = 0;  // unsigned, wrongly signed or replayed
  std::uint64_t out_of_order = 0;
  std::uint64_t over_limit = 0;
  std::uint64_t fenced = 0;  // messages dropped because their fencing token was old

  Counters& operator+=(const Counters& other);
  // Returns the counters under the names that the control ports and the controller's metrics use.
  [[nodiscard]] std::map<std::string, std::uint64_t> by_name() const;
};

}  // namespace hydrant::session
