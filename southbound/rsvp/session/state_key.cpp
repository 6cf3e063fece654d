#include "southbound/rsvp/session/state_key.hpp"

#include <algorithm>

#include "support/bytes.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;
using Effect = Classification::Effect;

// Accumulates the digest for a StateKey. It is fast, and not cryptographic.
class Digest {
 public:
  void add(std::uint64_t word) {
    high_ = mix_bits(high_ ^ word);
    low_ = mix_bits(low_ + high_ + word);
  }
  void add(const IpAddress& address) {
    // An unspecified address may change its family when it is encoded and decoded.
    if (address.is_unspecified()) {
      add(0);
      return;
    }
    ByteReader bytes(address.bytes());
    if (address.is_v6()) add(bytes.number(8));
    add(address.is_v6() ? bytes.number(8) : bytes.u32());
  }
  [[nodiscard]] StateKey key(StateKey::Kind kind) const {
    return {high_, static_cast<std::uint32_t>(low_), kind};
  }

 private:
  std::uint64_t high_ = 0;
  std::uint64_t low_ = 1;
};

StateKey resv_key(const auto& message) {
  const bool filtered = !message.flows.empty() && message.flows.front().filter;
  StateKey key = StateKey::of(StateKey::Kind::resv, message.session,
                              filtered ? *message.flows.front().filter : Sender());
  key.piece = message.piece;
  return key;
}

std::optional<Classification> classify_path(const auto& message, Effect effect) {
  if (message.senders.empty()) return std::nullopt;
  return Classification{
      StateKey::of(StateKey::Kind::path, message.session, message.senders.front().sender), effect};
}

struct Classifier {
  using Found = std::optional<Classification>;

  Found operator()(const Path& path) const {
    Found classification = classify_path(path, Effect::installs);
    if (classification) classification->is_merged = path.style.has_value();
    return classification;
  }
  Found operator()(const PathTear& tear) const {
    return classify_path(tear, tear.leaves.empty() ? Effect::removes : Effect::informs);
  }
  Found operator()(const Resv& resv) const {
    return Classification{resv_key(resv), Effect::installs};
  }
  Found operator()(const ResvTear& tear) const {
    const bool whole =
        std::ranges::all_of(tear.flows, [](const Flow& f) { return f.leaves.empty(); });
    return Classification{resv_key(tear), whole ? Effect::removes : Effect::informs};
  }
  Found operator()(const HoseNotify& notify) const {
    // A Hose_Resizing for hose 0 carries a CE datagram, which is independent of all others.
    const auto* resizing = std::get_if<rsvp::HoseResizing>(&notify.body);
    if (resizing != nullptr && resizing->hose == HoseId()) return std::nullopt;
    const auto key = [](const auto& body) {
      StateKey hose{.high = body.vpn.value(), .kind = StateKey::Kind::hose};
      if constexpr (requires { body.hose; }) hose.low = body.hose.value() + 1U;
      return hose;
    };
    return Classification{std::visit(key, notify.body)};
  }
  // All Notifys share one key, so that they stay in order and outdated ones can be withdrawn.
  Found operator()(const Notify& /*notify*/) const { return Classification{StateKey::serial(0)}; }
  Found operator()(const auto& /*other*/) const { return std::nullopt; }
};

}  // namespace

StateKey StateKey::of(Kind kind, const Session& session, const Sender& sender) {
  const auto word = [](std::uint64_t a, std::uint64_t b, std::uint64_t c, std::uint64_t d) {
    return a << 48 | b << 32 | c << 16 | d;
  };
  Digest digest;
  digest.add(word(static_cast<std::uint8_t>(session.kind), static_cast<std::uint8_t>(sender.kind),
                  session.tunnel_id, session.protocol));
  digest.add(session.destination);
  digest.add(session.extended_tunnel_id);
  digest.add(word(0, sender.lsp.value(), sender.hose.value(), sender.sub_group));
  digest.add(sender.vpn.value());
  digest.add(sender.address);
  digest.add(sender.sub_group_originator);
  return digest.key(kind);
}

std::optional<Classification> classify(const Message& message) {
  return std::visit(Classifier(), message);
}

}  // namespace hydrant::session
