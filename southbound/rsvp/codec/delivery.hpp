// The objects that only the session layer uses, each with its layout. fields.hpp explains layouts.
#pragma once

#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::rsvp {

// The flag of the common header that says "refresh reduction capable" (RFC 2961, 2).
inline constexpr std::uint8_t reduces_refresh = 0x01;

// TIME_VALUES (RFC 2205, A.4).
struct TimeValues {
  std::uint32_t refresh_ms = 30'000;
};

void layout(auto& io, TimeValues& values) {
  io.number("refresh_ms", values.refresh_ms);
}

// MESSAGE_ID (RFC 2961, 4.2).
struct MessageId {
  static constexpr std::uint8_t ack_desired = 0x01;

  std::uint8_t flags = 0;
  std::uint32_t epoch = 0;
  std::uint32_t id = 0;
};

void layout(auto& io, MessageId& id) {
  io.number("flags", id.flags);
  io.number("epoch", id.epoch, 3);
  io.number("id", id.id);
}

// MESSAGE_ID_ACK or MESSAGE_ID_NACK (RFC 2961, 4.3).
struct Acknowledgement {
  bool negative = false;
  MessageId of;
};

void layout(auto& io, Acknowledgement& ack) {
  io.variant("negative", ack.negative);
  layout(io, ack.of);
}

// MESSAGE_ID_LIST, which an Srefresh carries (RFC 2961, 5.1).
struct IdList {
  std::uint8_t flags = 0;
  std::uint32_t epoch = 0;
  std::vector<std::uint32_t> ids;
};

void layout(auto& io, IdList& list) {
  io.number("flags", list.flags);
  io.number("epoch", list.epoch, 3);
  io.list("ids", list.ids, [&](std::uint32_t& id) { io.number("id", id); });
}

// HELLO REQUEST or HELLO ACK (RFC 3209, 5.2).
struct Hello {
  bool ack = false;
  std::uint32_t source_instance = 0;
  std::uint32_t destination_instance = 0;
};

void layout(auto& io, Hello& hello) {
  io.variant("ack", hello.ack);
  io.number("source_instance", hello.source_instance);
  io.number("destination_instance", hello.destination_instance);
}

// RESTART_CAP (RFC 3473, 9.1).
struct RestartCapability {
  static constexpr std::uint32_t for_ever = 0xffffffff;

  std::uint32_t restart_ms = 0;
  std::uint32_t recovery_ms = 0;
};

void layout(auto& io, RestartCapability& capability) {
  io.number("restart_ms", capability.restart_ms);
  io.number("recovery_ms", capability.recovery_ms);
}

// CAPABILITY (RFC 5063, 4.2), with the flags that RFC 8370 adds.
struct Capability {
  static constexpr std::uint32_t wants_recovery_path = 0x02;
  static constexpr std::uint32_t refresh_independent = 0x08;
  static constexpr std::uint32_t flow_control = 0x10;

  std::uint32_t flags = 0;
};

void layout(auto& io, Capability& capability) {
  io.number("flags", capability.flags);
}

// INTEGRITY (RFC 2747, 2.1).
struct Integrity {
  static constexpr std::uint8_t handshakes = 0x80;  // a flag: the sender answers challenges

  std::uint8_t flags = 0;
  std::uint64_t key_id = 0;
  std::uint64_t sequence = 0;
  Bytes digest;
};

void layout(auto& io, Integrity& integrity) {
  io.number("flags", integrity.flags);
  io.reserved(1);
  io.number("key_id", integrity.key_id, 6);
  io.number("sequence", integrity.sequence);
  io.rest("digest", integrity.digest);
}

// The private object ADDRESSES repeats a packet's IP addresses inside the message, because the
// INTEGRITY digest does not cover the IP header. If a whole network shares one key, a message
// without this object could be replayed to another speaker, or with another source address.
struct Addresses {
  IpAddress source;
  IpAddress destination;

  bool operator==(const Addresses&) const = default;
};

void layout(auto& io, Addresses& addresses) {
  std::uint8_t source_version = addresses.source.is_v6() ? 6 : 4;
  std::uint8_t destination_version = addresses.destination.is_v6() ? 6 : 4;
  io.reserved(2);
  io.number("source_version", source_version);
  io.number("destination_version", destination_version);
  io.address("source", addresses.source, source_version == 6);
  io.address("destination", addresses.destination, destination_version == 6);
}

// The private object FENCING_TOKEN. An agent puts its token in every message. A router sends the
// newest token that it has seen to an agent whose token is older.
struct Fence {
  std::uint64_t token = 0;

  bool operator==(const Fence&) const = default;
};

void layout(auto& io, Fence& fence) {
  io.number("token", fence.token);
}

// CHALLENGE (RFC 2747, 4.3).
struct Challenge {
  std::uint64_t key_id = 0;
  std::uint64_t cookie = 0;

  bool operator==(const Challenge&) const = default;
};

void layout(auto& io, Challenge& challenge) {
  io.reserved(2);
  io.number("key_id", challenge.key_id, 6);
  io.number("cookie", challenge.cookie);
}

}  // namespace hydrant::rsvp
