// A message as its common header and a row of objects (RFC 2205, 3.1), before it has a meaning.
#pragma once

#include <optional>

#include "southbound/rsvp/codec/fields.hpp"
#include "support/error.hpp"

namespace hydrant::rsvp {

inline constexpr std::size_t header_size = 8;
inline constexpr std::size_t type_offset = 1;
inline constexpr std::size_t checksum_offset = 2;
inline constexpr std::size_t object_header_size = 4;
inline constexpr std::size_t max_message_size = 0xfffc;

struct Header {
  MessageType type = MessageType::path;
  std::uint8_t flags = 0;
  std::uint8_t ttl = 255;
};

// Of a message that has a whole header.
inline MessageType type_of(ByteView message) {
  return static_cast<MessageType>(message[type_offset]);
}

struct ObjectView {
  Code code;
  const Form* form = nullptr;  // null for an object that has none
  ByteView whole;              // with its header

  [[nodiscard]] ByteView body() const { return whole.subspan(object_header_size); }
  [[nodiscard]] bool is(Slot slot) const { return form != nullptr && form->slot == slot; }
};

// Its views are of the bytes that it was split from.
struct Frame {
  Header header;
  CodePoints code_points = CodePoints::wide;
  ByteView whole;
  std::vector<ObjectView> objects;
  std::vector<ByteView> bundled;  // the messages of a Bundle

  [[nodiscard]] const ObjectView* find(Slot slot) const;
  // A checksum of zero means that none was sent.
  [[nodiscard]] bool checksum_is_right() const;
};

// Checks the version and every length, but not the checksum.
Result<Frame> split(ByteView bytes, CodePoints code_points);

// For bytes that are objects alone, with no common header.
Result<> split_objects(ByteView bytes, Frame& into);

Error object_fault(const ObjectView& object, const std::string& fault);

template <typename T>
Result<> read_object(const ObjectView& object, CodePoints set, T& value) {
  FieldReader reader(*object.form, set, object.body().subspan(object.code.is_private() ? 4 : 0));
  layout(reader, value);
  reader.finish();
  if (!reader.fault().empty()) return tl::unexpected(object_fault(object, reader.fault()));
  return {};
}

// The first object of a slot, if the frame has one.
template <typename T>
Result<std::optional<T>> read_optional(const Frame& frame, Slot slot) {
  std::optional<T> value;
  if (const ObjectView* object = frame.find(slot)) {
    const Result<> done = read_object(*object, frame.code_points, value.emplace());
    if (!done) return pass_on(done);
  }
  return value;
}

// Appends one message to a buffer, an object at a time.
class FrameWriter {
 public:
  FrameWriter(Bytes& buffer, const Header& header, CodePoints set);

  template <typename T>
  void add(Slot slot, const T& value) {
    const std::size_t start = begin_object(slot);
    FieldWriter writer(slot, set_, *buffer_);
    // Layouts take their object by reference so that they can also read. A writer changes nothing.
    layout(writer, const_cast<T&>(value));
    end_object(start, writer);
  }
  template <typename T>
  void add(Slot slot, const std::optional<T>& value) {
    if (value) add(slot, *value);
  }
  void add_opaque(Code code, ByteView body);
  // Objects or bundled messages that are already encoded.
  void add_encoded(ByteView bytes) { ByteWriter(*buffer_).bytes(bytes); }

  [[nodiscard]] std::size_t size() const { return buffer_->size() - start_; }

  // Fills in the length, and gives the first fault. The checksum stays zero.
  Result<> finish();

 private:
  std::size_t begin_object(Slot slot);
  void end_object(std::size_t start, FieldWriter& writer);

  Bytes* buffer_;
  std::size_t start_;
  CodePoints set_;
  std::string fault_;
};

// Fills in the checksum of a message that has none.
void seal(std::span<std::uint8_t> message);

}  // namespace hydrant::rsvp
