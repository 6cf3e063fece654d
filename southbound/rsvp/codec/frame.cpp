#include "southbound/rsvp/codec/frame.hpp"

namespace hydrant::rsvp {
namespace {

constexpr std::uint8_t version = 1;
constexpr std::size_t length_offset = 6;
// A Path or a Resv with a few sub-LSPs has about this many objects.
constexpr std::size_t usual_objects = 32;

// Reads the next object's header, and adds the object to the frame.
Result<> take_object(ByteReader& in, Frame& frame) {
  ByteReader head = in;
  const std::size_t length = head.u16();
  ObjectView object{.code = {head.u8(), head.u8()}};
  if (length < object_header_size || length % 4 != 0 || length > in.left()) {
    return fail(ErrorKind::malformed, "an object of class {} claims {} bytes, and {} are left",
                object.code.class_number, length, in.left());
  }
  object.whole = in.take(length);
  if (!object.code.is_private() || ByteReader(object.body()).u32() == enterprise_number) {
    object.format = find_format(object.code, frame.code_points, frame.header.type);
  }
  frame.objects.push_back(object);
  return {};
}

// Finds the messages of a Bundle. An INTEGRITY object may come before them (RFC 2961, 3.2).
Result<> split_bundle(ByteReader in, Frame& frame) {
  if (in.left() > 0 && ByteReader(in).u8() >> 4 != version) {
    if (Result<> taken = take_object(in, frame); !taken) return taken;
    if (!frame.find(ObjectType::integrity)) {
      return fail(ErrorKind::malformed, "a Bundle holds an object");
    }
  }
  while (in.left() > 0) {
    ByteReader head = in;
    head.take(1);  // the version and flags
    const auto type = static_cast<MessageType>(head.u8());
    head.take(4);  // the checksum, the TTL and a reserved byte
    const std::size_t length = head.u16();
    if (length < header_size || length > in.left()) {
      return fail(ErrorKind::malformed, "a bundled message claims {} bytes, and {} are left",
                  length, in.left());
    }
    if (type == MessageType::bundle) return fail(ErrorKind::malformed, "a Bundle holds a Bundle");
    frame.bundled.push_back(in.take(length));
  }
  if (frame.bundled.empty()) return fail(ErrorKind::malformed, "a Bundle is empty");
  return {};
}

}  // namespace

const ObjectView* Frame::find(ObjectType object_type) const {
  for (const ObjectView& object : objects) {
    if (object.is(object_type)) return &object;
  }
  return nullptr;
}

bool Frame::checksum_is_right() const {
  return ByteReader(whole.subspan(checksum_offset)).u16() == 0 || internet_checksum(whole) == 0;
}

Result<> split_objects(ByteView bytes, Frame& into) {
  into.objects.reserve(std::min(bytes.size() / 8, usual_objects));
  for (ByteReader in(bytes); in.left() > 0;) {
    if (Result<> taken = take_object(in, into); !taken) return taken;
  }
  return {};
}

Result<Frame> split(ByteView bytes, CodePoints code_points) {
  ByteReader in(bytes);
  Frame frame{.code_points = code_points, .whole = bytes};
  const std::uint8_t first = in.u8();
  frame.header.flags = first & 0x0f;
  frame.header.type = static_cast<MessageType>(in.u8());
  in.take(2);  // the checksum
  frame.header.ttl = in.u8();
  in.take(1);  // reserved
  const std::size_t length = in.u16();

  if (in.overran()) return fail(ErrorKind::malformed, "{} bytes hold no RSVP header", bytes.size());
  if (first >> 4 != version) return fail(ErrorKind::malformed, "RSVP version {}", first >> 4);
  if (length != bytes.size()) {
    return fail(ErrorKind::malformed, "the message claims {} bytes and has {}", length,
                bytes.size());
  }
  const Result<> done = frame.header.type == MessageType::bundle
                            ? split_bundle(in, frame)
                            : split_objects(in.take_rest(), frame);
  if (!done) return pass_on(done);
  return frame;
}

Error object_error(const ObjectView& object, const std::string& error) {
  return {ErrorKind::malformed, fmt::format("{} ({}/{}): {}", name_of(object.format->object_type),
                                            object.code.class_number, object.code.ctype, error)};
}

FrameWriter::FrameWriter(Bytes& buffer, const Header& header, CodePoints code_points)
    : buffer_(&buffer), start_(buffer.size()), code_points_(code_points) {
  ByteWriter out(buffer);
  out.u8(version << 4 | header.flags);
  out.u8(static_cast<std::uint8_t>(header.type));
  out.u16(0);
  out.u8(header.ttl);
  out.zeros(3);
}

std::size_t FrameWriter::begin_object(ObjectType object_type) {
  ByteWriter out(*buffer_);
  const std::size_t start = out.size();
  out.u32(0);
  if (first_format(object_type).code(code_points_).is_private()) out.u32(enterprise_number);
  return start;
}

void FrameWriter::end_object(std::size_t start, FieldWriter& writer) {
  writer.finish();
  const ObjectFormat* format = find_format(writer.object_type(), writer.subtype());
  writer.require(format != nullptr, "it has no such form");
  if (!writer.error().empty()) {
    if (error_.empty()) {
      error_ = fmt::format("{}: {}", name_of(writer.object_type()), writer.error());
    }
    return;
  }
  const ObjectCode code = format->code(code_points_);
  writer.out.patch(start, buffer_->size() - start, 2);
  writer.out.patch(start + 2, code.class_number << 8 | code.ctype, 2);
}

void FrameWriter::add_opaque(ObjectCode code, ByteView body) {
  ByteWriter out(*buffer_);
  const std::size_t padding = (0 - body.size()) % 4;
  out.number(object_header_size + body.size() + padding, 2);
  out.u8(code.class_number);
  out.u8(code.ctype);
  out.bytes(body);
  out.zeros(padding);
}

Result<> FrameWriter::finish() {
  if (!error_.empty()) return fail(ErrorKind::invalid, "{}", error_);
  if (size() > max_message_size) {
    return fail(ErrorKind::too_large, "a message of {} bytes is past RSVP's limit of {}", size(),
                max_message_size);
  }
  ByteWriter(*buffer_).patch(start_ + length_offset, size(), 2);
  return {};
}

void set_checksum(std::span<std::uint8_t> message) {
  std::uint16_t sum = internet_checksum(message);
  // A zero would mean "no checksum", so it is sent as 0xffff, its equal in one's complement.
  if (sum == 0) sum = 0xffff;
  message[checksum_offset] = static_cast<std::uint8_t>(sum >> 8);
  message[checksum_offset + 1] = static_cast<std::uint8_t>(sum);
}

}  // namespace hydrant::rsvp
