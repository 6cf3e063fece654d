// Helpers for writing bytes and addresses as text in tests.
#pragma once

#include <cctype>
#include <string>

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::test {

// Parses hexadecimal digits, and skips all other characters.
inline Bytes hex(std::string text) {
  std::erase_if(text, [](unsigned char c) { return std::isxdigit(c) == 0; });
  Bytes bytes;
  for (std::size_t at = 0; at < text.size(); at += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(text.substr(at, 2), nullptr, 16)));
  }
  return bytes;
}

inline IpAddress ip(std::string_view text) {
  return IpAddress::parse(text).value();
}

}  // namespace hydrant::test
