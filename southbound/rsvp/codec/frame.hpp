// The framing of an RSVP message: its common header and the boundaries of its objects (RFC 2205,
// 3.1). decode.cpp and encode.cpp decide which objects each type of message has.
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

// Returns the type of an encoded message, which must have a complete header.
inline MessageType type_of(ByteView message) {
  return static_cast<MessageType>(message[type_offset]);
}

// One encoded object within a message.
struct ObjectView {
  ObjectCode code;
  const ObjectFormat* format = nullptr;  // null if the class and C-Type are unknown
  ByteView whole;                        // includes the object header

  [[nodiscard]] ByteView body() const { return whole.subspan(object_header_size); }
  [[nodiscard]] bool is(ObjectType object_type) const {
    return format != nullptr && format->object_type == object_type;
  }
};

// A message that has been split into objects, none of which is decoded yet. It points into the
// bytes that it was split from, which must outlive it.
struct Frame {
  Header header;
  CodePoints code_points = CodePoints::wide;
  ByteView whole;
  std::vector<ObjectView> objects;
  std::vector<ByteView> bundled;  // the messages of a Bundle

  // Returns the first object of this type, or null.
  [[nodiscard]] const ObjectView* find(ObjectType object_type) const;
  // A checksum of zero is accepted, because it means that the sender computed none.
  [[nodiscard]] bool checksum_is_right() const;
};

// Splits a message into its objects, or a Bundle into its messages. It checks the version and every
// length, but not the checksum.
Result<Frame> split(ByteView bytes, CodePoints code_points);

// Splits a sequence of objects that has no common header.
Result<> split_objects(ByteView bytes, Frame& into);

// Returns an error that names the object and says what is wrong with it.
Error object_error(const ObjectView& object, const std::string& error);

// Decodes an object into `value`. The object's `format` must not be null.
template <typename T>
Result<> read_object(const ObjectView& object, CodePoints code_points, T& value) {
  FieldReader reader(*object.format, code_points,
                     object.body().subspan(object.code.is_private() ? 4 : 0));
  layout(reader, value);
  reader.finish();
  if (!reader.error().empty()) return tl::unexpected(object_error(object, reader.error()));
  return {};
}

// Decodes the first object of this type, if the frame has one.
template <typename T>
Result<std::optional<T>> read_optional(const Frame& frame, ObjectType object_type) {
  std::optional<T> value;
  if (const ObjectView* object = frame.find(object_type)) {
    const Result<> done = read_object(*object, frame.code_points, value.emplace());
    if (!done) return pass_on(done);
  }
  return value;
}

// Appends one message to a buffer, an object at a time. If an object cannot be encoded, the writer
// carries on, and `finish` returns the first error.
class FrameWriter {
 public:
  FrameWriter(Bytes& buffer, const Header& header, CodePoints code_points);

  template <typename T>
  void add(ObjectType object_type, const T& value) {
    const std::size_t start = begin_object(object_type);
    FieldWriter writer(object_type, code_points_, *buffer_);
    // A layout takes a mutable reference because it also serves for reading. The cast is safe,
    // because a layout leaves the value unchanged when it writes.
    layout(writer, const_cast<T&>(value));
    end_object(start, writer);
  }
  template <typename T>
  void add(ObjectType object_type, const std::optional<T>& value) {
    if (value) add(object_type, *value);
  }
  void add_opaque(ObjectCode code, ByteView body);
  // Appends objects or bundled messages that are already encoded.
  void add_encoded(ByteView bytes) { ByteWriter(*buffer_).bytes(bytes); }

  [[nodiscard]] std::size_t size() const { return buffer_->size() - start_; }

  // Fills in the message's length, or returns the first error. The checksum stays zero.
  Result<> finish();

 private:
  std::size_t begin_object(ObjectType object_type);
  void end_object(std::size_t start, FieldWriter& writer);

  Bytes* buffer_;
  std::size_t start_;
  CodePoints code_points_;
  std::string error_;
};

// Computes and fills in the checksum of a message whose checksum field is zero.
void set_checksum(std::span<std::uint8_t> message);

}  // namespace hydrant::rsvp
