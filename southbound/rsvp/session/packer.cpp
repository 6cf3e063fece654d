#include "southbound/rsvp/session/packer.hpp"

#include <utility>

namespace hydrant::session {
namespace {

using namespace rsvp;

constexpr std::size_t ip_header_size = 48;  // the longest IP header: IPv6 with Router Alert
constexpr std::size_t message_id_size = 12;
constexpr std::size_t fence_size = 16;
constexpr std::size_t signature_size = 52 + 44;  // INTEGRITY with SHA-256, and two IPv6 ADDRESSES

// Overwrites the period in the message's TIME_VALUES, if it has that object.
void set_refresh(Bytes& message, Duration period) {
  const std::uint8_t time_values = first_format(ObjectType::time_values).wide.class_number;
  for (std::size_t at = header_size; at < message.size();) {
    ByteReader object{ByteView(message).subspan(at)};
    const std::size_t length = object.u16();
    if (object.u8() == time_values) {
      const auto ms = std::chrono::ceil<std::chrono::milliseconds>(period).count();
      ByteWriter(message).patch(at + object_header_size, ms, 4);
      return;
    }
    at += length;
  }
}

}  // namespace

std::size_t room_in_packet(const Settings& settings) {
  return settings.mtu - ip_header_size - message_id_size - (settings.keys ? signature_size : 0) -
         (settings.outlives_restarts ? fence_size : 0);
}

void Packer::add(ByteView message, const SendOptions& options) {
  Bytes whole = finalised(message, options);
  const MessageType type = type_of(whole);
  const bool alone =
      type == MessageType::hello || type == MessageType::challenge || type == MessageType::response;
  if (!bundles_ || alone) {
    emit(std::move(whole));
    return;
  }

  const std::size_t size = ip_header_size + header_size + waiting_size_ + whole.size();
  if (size > context_.settings.mtu) finish();
  waiting_size_ += whole.size();
  waiting_.push_back(std::move(whole));
}

void Packer::finish() {
  if (waiting_.size() == 1) emit(std::move(waiting_.front()));
  if (waiting_.size() > 1) {
    Bytes bundle;
    bundle.reserve(header_size + waiting_size_);
    FrameWriter writer(bundle, header(MessageType::bundle), CodePoints::wide);
    for (const Bytes& message : waiting_) writer.add_encoded(message);
    static_cast<void>(writer.finish());  // cannot fail, as the Bundle fits the MTU
    set_checksum(bundle);
    emit(std::move(bundle));
  }
  waiting_.clear();
  waiting_size_ = 0;
}

Header Packer::header(MessageType type) const {
  // RFC 3209, 5.1: a Hello to a neighbour on a link has a TTL of 1.
  const bool one_hop = type == MessageType::hello && to_.interface != routed;
  return {type, to_.plain ? std::uint8_t{0} : reduces_refresh,
          static_cast<std::uint8_t>(one_hop ? 1 : 255)};
}

// Returns the message as it is sent: with the session layer's objects, its digest and its checksum.
Bytes Packer::finalised(ByteView message, const SendOptions& options) {
  const MessageType type = type_of(message);
  const Key* key = options.key;
  if (!key && context_.settings.keys && type != MessageType::challenge) {
    key = &context_.settings.keys->signing();
  }
  Bytes whole;
  whole.reserve(message.size() + message_id_size + fence_size + (key ? signature_size : 0));
  FrameWriter writer(whole, header(type), CodePoints::wide);
  if (key) {
    ++context_.sequence;
    writer.add(ObjectType::integrity, Integrity{Integrity::handshakes, key->id, context_.sequence,
                                                Bytes(key->digest_size())});
  }
  const auto integrity_end = std::ssize(whole);
  writer.add(ObjectType::message_id, options.id);
  writer.add_encoded(message.subspan(header_size));
  if (context_.own_token != FencingToken()) {
    writer.add(ObjectType::fence, Fence{context_.own_token.value()});
  }
  if (key) writer.add(ObjectType::addresses, Addresses{to_.local, to_.address});
  // This cannot fail, because Speaker::send refuses a message that would be too long.
  static_cast<void>(writer.finish());

  if (options.refresh) set_refresh(whole, *options.refresh);
  if (key) {
    const Bytes digest = key->digest(whole);
    std::ranges::copy(digest, whole.begin() + integrity_end - std::ssize(digest));
  }
  set_checksum(whole);
  return whole;
}

// Every packet is addressed to the neighbour itself, because an explicit route need not follow the
// IP route. A packet to a routed neighbour has no Router Alert, or the routers on the way would
// intercept it.
void Packer::emit(Bytes payload) {
  const MessageType type = type_of(payload);
  const bool alerts =
      type == MessageType::path || type == MessageType::path_tear || type == MessageType::resv_conf;
  ++context_.counters.packets_sent;
  out_.push_back({.interface = to_.interface,
                  .source = to_.local,
                  .destination = to_.address,
                  .ttl = header(type).ttl,
                  .router_alert = alerts && to_.interface != routed,
                  .payload = std::move(payload)});
}

}  // namespace hydrant::session
