#include "southbound/rsvp/session/integrity.hpp"

#include <utility>

#include <openssl/crypto.h>
#include <openssl/rand.h>

namespace hydrant::session {
namespace {

using namespace rsvp;

// This many of a neighbour's latest messages may arrive in any order.
constexpr std::size_t reordering_window = 512;
constexpr std::chrono::milliseconds challenge_interval{50};

// RFC 2747, 3: sequence numbers rise modulo 2^64.
bool precedes(std::uint64_t a, std::uint64_t b) {
  return static_cast<std::int64_t>(a - b) < 0;
}

// The digest covers the message with its digest and checksum fields set to zero (RFC 2747, 4.1).
bool digest_is_right(const Frame& frame, const ObjectView& object, const Key& key, ByteView given) {
  Bytes blanked(frame.whole.begin(), frame.whole.end());
  const auto object_end = object.whole.data() + object.whole.size() - frame.whole.data();
  std::fill_n(blanked.begin() + object_end - std::ssize(given), given.size(), 0);
  ByteWriter(blanked).patch(checksum_offset, 0, 2);
  const Bytes right = key.digest(blanked);
  return !right.empty() && given.size() == right.size() &&
         CRYPTO_memcmp(given.data(), right.data(), right.size()) == 0;
}

}  // namespace

Result<Integrity> verify(const Frame& frame, const Packet& packet, const Keys& keys) {
  const ObjectView* object = frame.find(ObjectType::integrity);
  if (object == nullptr) return fail(ErrorKind::invalid, "it is not signed");
  Integrity integrity;
  if (const auto read = read_object(*object, frame.code_points, integrity); !read) {
    return pass_on(read);
  }
  const Key* key = keys.find(integrity.key_id);
  if (key == nullptr) return fail(ErrorKind::invalid, "key {} is unknown", integrity.key_id);
  if (!digest_is_right(frame, *object, *key, integrity.digest)) {
    return fail(ErrorKind::invalid, "its signature is not that of key {}", key->id);
  }
  const auto addresses = read_optional<Addresses>(frame, ObjectType::addresses);
  if (!addresses) return pass_on(addresses);
  if (*addresses && **addresses != Addresses{packet.source, packet.destination}) {
    return fail(ErrorKind::invalid, "it was signed for the way from {} to {}",
                (*addresses)->source.text(), (*addresses)->destination.text());
  }
  return integrity;
}

ReplayGuard::Verdict ReplayGuard::check(const Integrity& integrity, Time now) {
  const bool handshakes = (integrity.flags & Integrity::handshakes) != 0;
  std::deque<std::uint64_t>& accepted = accepted_[integrity.key_id];
  if (accepted.empty() && handshakes) {
    schedule_challenge(integrity.key_id, now);
    return Verdict::needs_handshake;
  }
  if (!accepted.empty() && precedes(integrity.sequence, accepted.front())) return Verdict::replayed;
  const auto position = std::ranges::lower_bound(accepted, integrity.sequence, precedes);
  if (position != accepted.end() && *position == integrity.sequence) return Verdict::replayed;
  accepted.insert(position, integrity.sequence);
  if (accepted.size() > reordering_window) accepted.pop_front();
  return Verdict::fresh;
}

bool ReplayGuard::on_response(const Integrity& integrity, const Challenge& echoed) {
  if (open_challenge_ != echoed || integrity.key_id != echoed.key_id) return false;
  open_challenge_.reset();
  is_challenge_due_ = false;
  accepted_[integrity.key_id] = {integrity.sequence};
  return true;
}

std::optional<Challenge> ReplayGuard::take_challenge() {
  if (!is_challenge_due_) return std::nullopt;
  is_challenge_due_ = false;
  return open_challenge_;
}

void ReplayGuard::schedule_challenge(std::uint64_t key_id, Time now) {
  if (now < next_challenge_at_) return;
  if (!open_challenge_ || open_challenge_->key_id != key_id) {
    Challenge challenge{.key_id = key_id};
    auto* cookie = reinterpret_cast<unsigned char*>(&challenge.cookie);
    if (RAND_bytes(cookie, sizeof challenge.cookie) != 1) return;
    open_challenge_ = challenge;
  }
  is_challenge_due_ = true;
  next_challenge_at_ = now + challenge_interval;
}

}  // namespace hydrant::session
