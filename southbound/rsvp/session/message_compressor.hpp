// Stores messages in about a third of their size. A lab holds millions, and two objects of one kind
// and length differ in few bytes, so each is kept as its difference from the first such one.
#pragma once

#include <memory>

#include "southbound/rsvp/codec/packet.hpp"
#include "southbound/rsvp/session/index.hpp"

namespace hydrant::session {

// A message, or none. Equal messages are squeezed alike.
class CompressedMessage {
 public:
  CompressedMessage() = default;

  [[nodiscard]] bool empty() const { return !bytes_; }
  [[nodiscard]] std::size_t size() const { return bytes().size(); }
  bool operator==(const CompressedMessage& other) const;

 private:
  friend class MessageCompressor;
  [[nodiscard]] ByteView bytes() const;

  std::unique_ptr<std::uint8_t[]> bytes_;  // they begin with their own count
};

// For one thread. Speakers that have the same may share one, which then stays in the cache.
class MessageCompressor {
 public:
  // For a message whose objects have their lengths right. Of its header only the type is kept.
  [[nodiscard]] CompressedMessage compress(ByteView message);
  // The bytes are good until the next call of either function.
  [[nodiscard]] ByteView expand(const CompressedMessage& compressed);

 private:
  struct Reference {
    std::size_t number = 0;
    Bytes object;
  };

  const Reference* reference_for(ByteView object);

  std::vector<std::unique_ptr<Reference>> references_;  // by number
  Index<const Reference> by_header_;
  Bytes scratch_;
};

}  // namespace hydrant::session
