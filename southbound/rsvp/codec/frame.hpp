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
  ObjectCode code;
  const ObjectFormat* format = nullptr;  // null for an object that has none
  ByteView whole;                        // with its header

  [[nodiscard]] ByteView body() const { return whole.subspan(object_header_size); }
  [[nodiscard]] bool is(ObjectType object_type) const {
    return format != nullptr && format->object_type == object_type;
  }
};

// Its views are of the bytes that it was split from.
struct Frame {
  Header header;
  CodePoints code_points = CodePoints::wide;
  ByteView whole;
  std::vector<ObjectView> objects;
  std::vector<ByteView> bundled;  // the messages of a Bundle

  [[nodiscard]] const ObjectView* find(ObjectType object_type) const;
  // A checksum of zero means that none was sent.
  [[nodiscard]] bool checksum_is_right() const;
};

// Checks the version and every length, but not the checksum.
Result<Frame> split(ByteView bytes, CodePoints code_points);

// For bytes that are objects alone, with no common header.
Result<> split_objects(ByteView bytes, Frame& into);

Error object_error(const ObjectView& object, const std::string& error);

template <typename T>
Result<> read_object(const ObjectView& object, CodePoints code_points, T& value) {
  FieldReader reader(*object.format, code_points,
                     object.body().subspan(object.code.is_private() ? 4 : 0));
  layout(reader, value);
  reader.finish();
  if (!reader.error().empty()) return tl::unexpected(object_error(object, reader.error()));
  return {};
}

// The first object of a slot, if the frame has one.
template <typename T>
Result<std::optional<T>> read_optional(const Frame& frame, ObjectType object_type) {
  std::optional<T> value;
  if (const ObjectView* object = frame.find(object_type)) {
    const Result<> done = read_object(*object, frame.code_points, value.emplace());
    if (!done) return pass_on(done);
  }
  return value;
}

// Appends one message to a buffer, an object at a time.
class FrameWriter {
 public:
  FrameWriter(Bytes& buffer, const Header& header, CodePoints code_points);

  template <typename T>
  void add(ObjectType object_type, const T& value) {
    const std::size_t start = begin_object(object_type);
    FieldWriter writer(object_type, code_points_, *buffer_);
    // Layouts take their object by reference so that they can also read. A writer changes nothing.
    layout(writer, const_cast<T&>(value));
    end_object(start, writer);
  }
  template <typename T>
  void add(ObjectType object_type, const std::optional<T>& value) {
    if (value) add(object_type, *value);
  }
  void add_opaque(ObjectCode code, ByteView body);
  // Objects or bundled messages that are already encoded.
  void add_encoded(ByteView bytes) { ByteWriter(*buffer_).bytes(bytes); }

  [[nodiscard]] std::size_t size() const { return buffer_->size() - start_; }

  // Fills in the length, and gives the first fault. The checksum stays zero.
  Result<> finish();

 private:
  std::size_t begin_object(ObjectType object_type);
  void end_object(std::size_t start, FieldWriter& writer);

  Bytes* buffer_;
  std::size_t start_;
  CodePoints code_points_;
  std::string error_;
};

// Fills in the checksum of a message that has none.
void set_checksum(std::span<std::uint8_t> message);

}  // namespace hydrant::rsvp
