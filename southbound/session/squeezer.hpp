// Stores messages in about a third of their size. A lab holds millions, and two of one type and
// length differ in few bytes, so each is kept as its difference from the first such one.
#pragma once

#include <unordered_map>

#include "southbound/rsvp/packet.hpp"

namespace hydrant::session {

// Equal messages are squeezed to equal bytes.
class Squeezer {
 public:
  [[nodiscard]] rsvp::Bytes squeeze(rsvp::ByteView message);
  [[nodiscard]] rsvp::Bytes expand(rsvp::ByteView squeezed) const;

 private:
  std::unordered_map<std::uint32_t, rsvp::Bytes> firsts_;  // by type and length
  rsvp::Bytes scratch_;
};

}  // namespace hydrant::session
