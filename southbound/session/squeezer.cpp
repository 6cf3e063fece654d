// The type and the length come first. Then each eight bytes have a mask, and those of them that
// differ.
#include "southbound/session/squeezer.hpp"

#include "southbound/rsvp/frame.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

constexpr std::size_t key_size = 3;

// A longer message is compared with zeros, which bounds the table.
constexpr std::size_t longest_first = 1500;

}  // namespace

Bytes Squeezer::squeeze(ByteView message) {
  const auto key =
      static_cast<std::uint32_t>(static_cast<std::size_t>(type_of(message)) << 16 | message.size());
  ByteView first;
  if (message.size() <= longest_first) {
    first = firsts_.try_emplace(key, message.begin(), message.end()).first->second;
  }
  scratch_.clear();
  Writer(scratch_).number(key, key_size);
  scratch_.resize(key_size + 2 * message.size());
  std::uint8_t* out = scratch_.data() + key_size;
  for (std::size_t block = 0; block < message.size(); block += 8) {
    std::uint8_t* const place = out++;
    unsigned mask = 0;
    for (std::size_t at = block; at < std::min(block + 8, message.size()); ++at) {
      const bool differs = message[at] != (first.empty() ? 0 : first[at]);
      mask |= unsigned{differs} << at % 8;
      *out = message[at];
      out += differs;
    }
    *place = static_cast<std::uint8_t>(mask);
  }
  return {scratch_.data(), out};
}

Bytes Squeezer::expand(ByteView squeezed) const {
  Reader in(squeezed);
  const auto key = static_cast<std::uint32_t>(in.number(key_size));
  const std::size_t size = key & 0xffff;
  Bytes message = size <= longest_first ? firsts_.at(key) : Bytes(size);
  for (std::size_t block = 0; block < size; block += 8) {
    for (unsigned mask = in.u8(); mask != 0; mask &= mask - 1) {
      message[block + std::countr_zero(mask)] = in.u8();
    }
  }
  return message;
}

}  // namespace hydrant::session
