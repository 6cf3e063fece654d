// Puts the messages of one flush toward one neighbour into packets: stamps, signs and bundles them.
#pragma once

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/keys.hpp"

namespace hydrant::session {

// The longest message that still fits the MTU once it is packed.
std::size_t room_in_packet(const Settings& settings);

// A message of the session layer's own, to which `fill` adds the objects.
Bytes compose(rsvp::MessageType type, auto fill) {
  Bytes bytes;
  bytes.reserve(128);
  rsvp::FrameWriter writer(bytes, {type}, rsvp::CodePoints::wide);
  fill(writer);
  return bytes;
}

// What is put into a message as it leaves.
struct SendOptions {
  std::optional<rsvp::MessageId> id;
  std::optional<Duration> refresh;
  const Key* key = nullptr;  // if not the usual one
};

class Packer {
 public:
  Packer(Context& context, const Neighbour& to, bool bundles, std::vector<rsvp::Packet>& out)
      : context_(context), to_(to), bundles_(bundles), out_(out) {}

  void add(ByteView message, const SendOptions& options = {});

  // Sends what waits for its bundle to fill.
  void finish();

 private:
  [[nodiscard]] rsvp::Header header(rsvp::MessageType type) const;
  [[nodiscard]] Bytes finalised(ByteView message, const SendOptions& options);
  void emit(Bytes payload);

  Context& context_;
  const Neighbour& to_;
  bool bundles_;
  std::vector<rsvp::Packet>& out_;
  std::vector<Bytes> waiting_;
  std::size_t waiting_size_ = 0;
};

}  // namespace hydrant::session
