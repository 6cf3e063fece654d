// The messages of Peng's control units (section 6), and their signatures. docs/dynamic-hoses.md has
// the layout.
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

// A CE's address is its hose's number. This one is the PE's, and in a query stands for any CE.
inline constexpr HoseId provider{0};

inline constexpr std::size_t most_entries = 16;
inline constexpr std::size_t longest_message = 512;
inline constexpr Bandwidth largest_step = Bandwidth::from_kbps(0xffff'ffff);

// Tables 1 and 2. Each has an ACK.
enum class Kind : std::uint8_t { query, increase, decrease_send, decrease_receive, application };

enum class Verdict : std::uint8_t {
  done,       // as far as the entries say, which may be not at all
  stale,      // the term or the number is out of date, and nothing was done
  wrong_key,  // cannot be signed, and so cannot be trusted
  forbidden,  // it would move another's hose without that CE's consent
  failed,     // the controller cannot change the VPN now
};

struct Entry {
  HoseId ce;
  Bandwidth step;  // by how much, and not to what
  friend bool operator==(const Entry&, const Entry&) = default;
};

Bandwidth total_of(const std::vector<Entry>& entries);
// Equal shares that add up to the total. With no CEs, it is all for `provider`.
std::vector<Entry> shares_of(Bandwidth total, const std::vector<HoseId>& ces);

// What the provider tells a CE in every message.
struct HoseStatus {
  Rates hose;        // HSB and HRB, as admitted
  Rates carried;     // as the routers have confirmed
  Rates contracted;  // IHSB and IHRB
  Rates maximum;
  std::uint64_t last_number = 0;  // of this CE's requests
  friend bool operator==(const HoseStatus&, const HoseStatus&) = default;
};

struct Message {
  Kind kind = Kind::query;
  bool is_ack = false;
  Verdict verdict = Verdict::done;
  VpnId vpn;
  // Names a controller's time as the leader, so that what was recorded under one is void under the
  // next, which has not seen the numbers.
  std::uint64_t term = 0;
  std::uint64_t number = 0;  // rises with each request of a CE; an ACK has its request's
  HoseId destination;
  HoseId source;
  std::vector<Entry> entries;  // an application and its ACK have one, for the receiving CE

  std::optional<HoseStatus>
      hose_status;                // in all that the provider signs, and nothing that a CE does
  std::optional<Rates> measured;  // a CE's traffic, if it has news of it
  Bandwidth ceiling;  // in a CE's ACK of an application: how high its receive hose may be set

  friend bool operator==(const Message&, const Message&) = default;
};

// The revisions of the VPN that a site's key depends on. Each is 0 if it never happened.
struct KeyVersion {
  std::uint64_t joined = 0;    // when the site joined, or the VPN last changed customer
  std::uint64_t replaced = 0;  // when the key was last replaced on request
  friend bool operator==(KeyVersion, KeyVersion) = default;
};

class Key {
 public:
  // Each site's follows from the controller's secret, so none is stored.
  static Key of_site(std::string_view secret, VpnId vpn, HoseId hose, std::string_view site,
                     KeyVersion key_version = {});
  static std::optional<Key> from_hex(std::string_view text);
  [[nodiscard]] std::string hex() const;

  [[nodiscard]] Datagram seal(const Message& message) const;
  [[nodiscard]] bool has_sealed(DatagramView datagram) const;

 private:
  std::array<std::uint8_t, 32> bytes_{};
};

// Does not look at the signature. Nothing, for bytes that `seal` would not have written.
std::optional<Message> decode(DatagramView datagram);

}  // namespace hydrant::ce_protocol
