// Parses arbitrary bytes as an IP packet and as an RSVP message. A message that decodes must encode
// to bytes with the same meaning.
#include <cstdlib>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/describe.hpp"
#include "southbound/rsvp/transport/ip.hpp"
#include "tests/southbound/rsvp/codec/rewrite.hpp"

namespace {

using namespace hydrant;
using namespace hydrant::rsvp;

void check(bool holds) {
  if (!holds) std::abort();
}

void read_message(ByteView bytes, CodePoints set) {
  const Result<Frame> frame = split(bytes, set);
  if (!frame) return;
  for (const ByteView inner : frame->bundled) read_message(inner, set);
  for (const ObjectView& object : frame->objects) describe(object, set);

  if (const Result<Bytes> once = test::rewrite(*frame); once && frame->bundled.empty()) {
    check(test::rewrite(split(*once, set).value()).value() == *once);
  }
  const Result<Message> message = assemble(*frame);
  if (!message || rejection_of(*frame)) return;
  const Result<Bytes> encoded = encode(*message, set);
  if (!encoded) return check(encoded.error().kind == ErrorKind::too_large);
  const Message again = decode(*encoded, set).value();
  check(encode(again, set).value() == *encoded);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Bytes bytes(data, data + size);
  static_cast<void>(transport::from_ip(bytes));
  static_cast<void>(decode(bytes));
  // Correct the length field, since few mutations would otherwise pass the length check.
  if (size >= header_size) ByteWriter(bytes).patch(6, size, 2);
  for (const CodePoints set : {CodePoints::wide, CodePoints::draft}) read_message(bytes, set);
  return 0;
}
