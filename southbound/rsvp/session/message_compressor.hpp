// Compresses the messages that a speaker keeps in memory to about a third of their size.
#pragma once

#include <memory>

#include "southbound/rsvp/codec/packet.hpp"
#include "southbound/rsvp/session/index.hpp"

namespace hydrant::session {

// A compressed message, or no message. One compressor turns equal messages into equal values.
class CompressedMessage {
 public:
  CompressedMessage() = default;

  [[nodiscard]] bool empty() const { return !bytes_; }
  [[nodiscard]] std::size_t size() const { return bytes().size(); }
  bool operator==(const CompressedMessage& other) const;

 private:
  friend class MessageCompressor;
  [[nodiscard]] ByteView bytes() const;

  std::unique_ptr<std::uint8_t[]> bytes_;  // the first three bytes hold the length of the rest
};

// A lab holds millions of messages, and two objects of the same class, C-Type and length differ in
// few bytes. For each class, C-Type and length, the compressor keeps the first object that it sees
// as a reference. It stores each later object as its differences from the reference.
//
// It is not thread-safe. Speakers on one thread may share a compressor, whose references then stay
// in the processor's cache.
class MessageCompressor {
 public:
  // Compresses a message, whose objects must have valid lengths. The message type is the only field
  // of the common header that is kept.
  [[nodiscard]] CompressedMessage compress(ByteView message);
  // Restores a compressed message. The result is valid until the next `compress` or `expand`.
  [[nodiscard]] ByteView expand(const CompressedMessage& compressed);

 private:
  struct Reference {
    std::size_t number = 0;
    Bytes object;
  };

  // Returns the reference for objects that have the same header as `object`. If there is none yet,
  // `object` becomes the reference. Returns null instead if `object` is too long to become one, or
  // if there is no room for more references.
  const Reference* reference_for(ByteView object);

  std::vector<std::unique_ptr<Reference>> references_;  // in order of `number`, which starts at 1
  Index<const Reference> by_header_;
  Bytes scratch_;
};

}  // namespace hydrant::session
