// The messages of the CE protocol, and the keys that sign them. The protocol is from section 6 of
// draft-peng-l3vpn-dynamic-hose-00, called "the draft" below. docs/dynamic-hoses.md gives the
// layout on the wire.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/ids.hpp"
#include "controller/model/rates.hpp"

namespace hydrant::ce_protocol {

using Datagram = std::vector<std::uint8_t>;
using DatagramView = std::span<const std::uint8_t>;

// In a message, a CE's address is its Hose ID, and address 0 is the provider's. A query whose only
// entry has this address asks the provider to look up the receivers.
inline constexpr HoseId provider_address{0};

inline constexpr std::size_t most_entries = 16;      // the most that one message may have
inline constexpr std::size_t longest_message = 512;  // in bytes, with the signature
// The largest change of bandwidth that an entry can carry, as it is sent as 32 bits of kbit/s.
inline constexpr Bandwidth largest_step = Bandwidth::from_kbps(0xffff'ffff);

// The kinds of request in the draft's tables 1 and 2. Each has a matching ACK. With an
// *application*, a sending CE asks a receiving CE to consent to more traffic.
enum class Kind : std::uint8_t { query, increase, decrease_send, decrease_receive, application };

// How the controller has dealt with a request.
enum class ResultCode : std::uint8_t {
  done,       // the entries say how much was granted, which may be nothing
  stale,      // the term or the request number is out of date, and nothing was done
  wrong_key,  // the signature is wrong; this answer is not authenticated, so it may be forged
  forbidden,  // the request would change another site's hose without its CE's consent
  failed,     // the controller cannot change the VPN at present
};

// One change of bandwidth in a message. In a query or an increase, `ce` is the receiver of the
// added traffic, or the requester itself if only its send hose is to grow. A query may also name
// `provider_address`.
struct Entry {
  HoseId ce;
  Bandwidth step;  // an increment or a decrement, not an absolute rate
  friend bool operator==(const Entry&, const Entry&) = default;
};

// Returns the sum of the entries' steps.
Bandwidth total_of(const std::vector<Entry>& entries);
// Divides `total` equally among the CEs. If `ces` is empty, the result is a single entry
// for `provider_address`.
std::vector<Entry> shares_of(Bandwidth total, const std::vector<HoseId>& ces);

// The state of a CE's hose, which the controller includes in every message to that CE.
struct HoseStatus {
  Rates hose;        // the admitted rates (the draft's HSB and HRB)
  Rates carried;     // the rates that the routers have confirmed
  Rates contracted;  // the contracted rates (the draft's IHSB and IHRB)
  Rates maximum;
  std::uint64_t last_number = 0;  // the number of the CE's latest request
  friend bool operator==(const HoseStatus&, const HoseStatus&) = default;
};

// A request or an ACK, without its signature.
struct Message {
  Kind kind = Kind::query;
  bool is_ack = false;
  ResultCode result_code = ResultCode::done;
  VpnId vpn;
  // Identifies the leader's term. A new leader does not know the request numbers that were used, so
  // it relies on this field to reject a replayed request.
  std::uint64_t term = 0;
  std::uint64_t number = 0;  // rises with each request of a CE; an ACK repeats it
  HoseId destination;
  HoseId source;
  // An application and its ACK have exactly one entry, which is for the receiving CE.
  std::vector<Entry> entries;

  // A message carries only one of these three, as its trailer.
  std::optional<HoseStatus> hose_status;  // set if the controller sent the message
  std::optional<Rates> measured;          // the CE's traffic, if it has a new measurement
  // When a CE acknowledges an application, this is the highest rate to which its receive hose may
  // be raised.
  Bandwidth ceiling;

  friend bool operator==(const Message&, const Message&) = default;
};

// The revisions of the VPN from which a site's key is derived. When either changes, so does the
// key. `joined` is 0 for a site that dates from release 0.1.0, and `replaced` is 0 if the key has
// never been replaced.
struct KeyVersion {
  std::uint64_t joined = 0;    // when the site joined, or the VPN last changed customer
  std::uint64_t replaced = 0;  // when the key was last replaced on request
  friend bool operator==(KeyVersion, KeyVersion) = default;
};

// The HMAC-SHA-256 key that one site's CE shares with the controller.
class Key {
 public:
  // Derives a site's key from the controller's secret, so that no key needs to be stored.
  static Key of_site(std::string_view secret, VpnId vpn, HoseId hose, std::string_view site,
                     KeyVersion key_version = {});
  static std::optional<Key> from_hex(std::string_view text);
  [[nodiscard]] std::string hex() const;

  // Returns the encoded message, followed by its signature.
  [[nodiscard]] Datagram sign(const Message& message) const;
  // Returns whether the datagram ends in a valid signature by this key.
  [[nodiscard]] bool verify(DatagramView datagram) const;

 private:
  std::array<std::uint8_t, 32> bytes_{};
};

// Parses a datagram without checking its signature. Returns nothing unless the bytes before the
// signature are exactly what `Key::sign` would write.
std::optional<Message> decode(DatagramView datagram);

}  // namespace hydrant::ce_protocol
