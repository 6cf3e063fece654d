// Turns encoded messages into the packets that are sent to a neighbour.
#pragma once

#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/session/context.hpp"
#include "southbound/rsvp/session/keys.hpp"

namespace hydrant::session {

// Returns the longest message that still fits the MTU after Packer has added its objects.
std::size_t room_in_packet(const Settings& settings);

// Builds a message, to which `fill` adds the objects. Packer sets its length and checksum later.
Bytes compose(rsvp::MessageType type, auto fill) {
  Bytes bytes;
  bytes.reserve(128);
  rsvp::FrameWriter writer(bytes, {type}, rsvp::CodePoints::wide);
  fill(writer);
  return bytes;
}

// What Packer is to put into one message.
struct SendOptions {
  std::optional<rsvp::MessageId> id;
  std::optional<Duration> refresh;  // replaces the period in TIME_VALUES
  const Key* key = nullptr;         // signs the message in place of the usual key
};

// A Packer builds the packets for one neighbour during one flush. It adds the MESSAGE_ID, fencing
// token and INTEGRITY to each message, gathers messages into Bundles if `bundles` is set, and
// appends the packets to `out`.
class Packer {
 public:
  Packer(Context& context, const Neighbour& to, bool bundles, std::vector<rsvp::Packet>& out)
      : context_(context), to_(to), bundles_(bundles), out_(out) {}

  void add(ByteView message, const SendOptions& options = {});

  // Sends the messages that are waiting for their Bundle to fill.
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
