#include "controller/dynamic_hoses/ce_protocol/message.hpp"

#include <charconv>

#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include "controller/model/limits.hpp"
#include "support/bytes.hpp"

namespace hydrant::ce_protocol {
namespace {

using Digest = std::array<std::uint8_t, 32>;

constexpr std::uint8_t version = 1;

// The draft's two formats use the same attribute values, so the header says which one follows.
enum Format : std::uint8_t { control_format = 1, application_format = 2 };
enum Trailer : std::uint8_t { plain_trailer, measured_trailer, status_trailer };

Digest hmac(std::span<const std::byte> key, DatagramView bytes) {
  Digest digest{};
  HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), bytes.data(), bytes.size(),
       digest.data(), nullptr);
  return digest;
}

void write_rate(ByteWriter& out, Bandwidth rate) {
  out.number(static_cast<std::uint64_t>(rate.kbps()), 8);
}

void write_rates(ByteWriter& out, Rates rates) {
  write_rate(out, rates.send);
  write_rate(out, rates.receive);
}

Bandwidth read_rate(ByteReader& in) {
  const std::uint64_t kbps = std::min<std::uint64_t>(in.number(8), limits::mbps * 1000);
  return Bandwidth::from_kbps(static_cast<std::int64_t>(kbps));
}

Rates read_rates(ByteReader& in) {
  return {read_rate(in), read_rate(in)};
}

Trailer trailer_of(const Message& message) {
  if (message.hose_status) return status_trailer;
  if (message.measured) return measured_trailer;
  return plain_trailer;
}

// Writes the draft's part of a message (sections 6.1 and 6.2). The lowest bit of the attribute
// marks an ACK. In the control format, the next two bits give the kind.
void write_body(ByteWriter& out, const Message& message) {
  const bool is_control = message.kind != Kind::application;
  const unsigned kind_bits = is_control ? 2 * static_cast<unsigned>(message.kind) : 0;
  const unsigned ack_bit = message.is_ack ? 1 : 0;
  out.u32(message.destination.value());
  out.u32(message.source.value());
  out.u32(kind_bits + ack_bit);
  if (is_control) out.number(message.entries.size(), 4);
  for (const Entry& entry : message.entries) {
    if (is_control) out.u32(entry.ce.value());
    out.u32(static_cast<std::uint32_t>(std::min(entry.step, largest_step).kbps()));
  }
}

void read_body(ByteReader& in, bool is_control, Message& message) {
  message.destination = HoseId(in.u32());
  message.source = HoseId(in.u32());
  const std::uint32_t attribute = in.u32();
  message.is_ack = attribute % 2 == 1;
  message.kind = is_control ? static_cast<Kind>(attribute / 2 % 4) : Kind::application;
  message.entries.resize(is_control ? std::min<std::size_t>(in.u32(), most_entries) : 1);
  const HoseId receiver = message.is_ack ? message.source : message.destination;
  for (Entry& entry : message.entries) {
    entry.ce = is_control ? HoseId(in.u32()) : receiver;
    entry.step = Bandwidth::from_kbps(in.u32());
  }
}

Datagram encode(const Message& message) {
  Datagram bytes;
  ByteWriter out(bytes);
  out.u8(version);
  out.u8(message.kind == Kind::application ? application_format : control_format);
  out.u8(static_cast<std::uint8_t>(message.result_code));
  out.u8(trailer_of(message));
  out.u32(message.vpn.value());
  out.number(message.term, 8);
  out.number(message.number, 8);
  write_body(out, message);
  if (const std::optional<HoseStatus>& status = message.hose_status) {
    for (const Rates rates : {status->hose, status->carried, status->contracted, status->maximum}) {
      write_rates(out, rates);
    }
    out.number(status->last_number, 8);
  } else if (message.measured) {
    write_rates(out, *message.measured);
  } else {
    write_rate(out, message.ceiling);
  }
  return bytes;
}

}  // namespace

Bandwidth total_of(const std::vector<Entry>& entries) {
  Bandwidth total;
  for (const Entry& entry : entries) total += entry.step;
  return total;
}

std::vector<Entry> shares_of(Bandwidth total, const std::vector<HoseId>& ces) {
  if (ces.empty()) return {{provider_address, total}};
  std::vector<Entry> entries;
  for (const HoseId ce : ces) {
    const std::int64_t left = std::ssize(ces) - std::ssize(entries);
    entries.push_back({ce, Bandwidth::from_kbps(total.kbps() / left)});
    total -= entries.back().step;
  }
  return entries;
}

Key Key::of_site(std::string_view secret, VpnId vpn, HoseId hose, std::string_view site,
                 KeyVersion key_version) {
  std::string label = fmt::format("site key {} {} {}", vpn.value(), hose.value(), site);
  // Release 0.1.0 derived keys without a version, and those keys must stay valid.
  if (key_version != KeyVersion()) {
    label = fmt::format("version {} {} of {}", key_version.joined, key_version.replaced, label);
  }
  Key key;
  key.bytes_ = hmac(std::as_bytes(std::span(secret)), Datagram(label.begin(), label.end()));
  return key;
}

std::optional<Key> Key::from_hex(std::string_view text) {
  Key key;
  if (text.size() != 2 * key.bytes_.size()) return std::nullopt;
  for (std::uint8_t& byte : key.bytes_) {
    const char* end = text.data() + 2;
    if (std::from_chars(text.data(), end, byte, 16).ptr != end) return std::nullopt;
    text.remove_prefix(2);
  }
  return key;
}

std::string Key::hex() const {
  std::string text;
  for (const std::uint8_t byte : bytes_) text += fmt::format("{:02x}", byte);
  return text;
}

Datagram Key::sign(const Message& message) const {
  Datagram bytes = encode(message);
  ByteWriter(bytes).bytes(hmac(std::as_bytes(std::span(bytes_)), bytes));
  return bytes;
}

bool Key::verify(DatagramView datagram) const {
  if (datagram.size() < sizeof(Digest)) return false;
  const Digest wanted =
      hmac(std::as_bytes(std::span(bytes_)), datagram.first(datagram.size() - sizeof(Digest)));
  return CRYPTO_memcmp(wanted.data(), datagram.last(sizeof(Digest)).data(), sizeof(Digest)) == 0;
}

// The fields are read leniently, and the result is encoded again and compared with the input. That
// one comparison rejects a wrong version, a wrong length, and any value out of range.
std::optional<Message> decode(DatagramView datagram) {
  if (datagram.size() < sizeof(Digest)) return std::nullopt;
  const DatagramView signed_part = datagram.first(datagram.size() - sizeof(Digest));
  ByteReader in(signed_part.subspan(std::min<std::size_t>(1, signed_part.size())));
  Message message;
  const bool is_control = in.u8() == control_format;
  message.result_code = std::min(static_cast<ResultCode>(in.u8()), ResultCode::failed);
  const std::uint8_t trailer = in.u8();
  message.vpn = VpnId(in.u32());
  message.term = in.number(8);
  message.number = in.number(8);
  read_body(in, is_control, message);
  if (trailer == status_trailer) {
    message.hose_status = {read_rates(in), read_rates(in), read_rates(in), read_rates(in),
                           in.number(8)};
  } else if (trailer == measured_trailer) {
    message.measured = read_rates(in);
  } else {
    message.ceiling = read_rate(in);
  }
  if (!std::ranges::equal(encode(message), signed_part)) return std::nullopt;
  return message;
}

}  // namespace hydrant::ce_protocol
