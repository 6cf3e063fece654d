// Decodes each object of a frame and encodes it again, in the original order.
#pragma once

#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/codec/value_types.hpp"

namespace hydrant::test {

inline Result<Bytes> rewrite(const rsvp::Frame& frame) {
  using namespace rsvp;
  Bytes bytes;
  FrameWriter out(bytes, frame.header, frame.code_points);
  for (const ObjectView& object : frame.objects) {
    if (object.format == nullptr) {
      out.add_opaque(object.code, object.body());
      continue;
    }
    const Result<> done = with_value_type(object.format->object_type, [&](auto value) {
      const Result<> read = read_object(object, frame.code_points, value);
      if constexpr (std::is_same_v<decltype(value), RouteToRead>) {
        if (read) out.add(object.format->object_type, RouteToWrite{value.hops, value.hoses});
      } else {
        if (read) out.add(object.format->object_type, value);
      }
      return read;
    });
    if (!done) return pass_on(done);
  }
  if (const Result<> done = out.finish(); !done) return pass_on(done);
  set_checksum(bytes);
  return bytes;
}

}  // namespace hydrant::test
