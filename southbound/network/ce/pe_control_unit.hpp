// The control unit of a PE (Peng, section 5).
#pragma once

#include <map>
#include <unordered_map>

#include "controller/model/ce_datagram.hpp"
#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

// Decides which datagrams may pass between CEs and the controller, so that no CE can crowd out the
// others. The PE has no keys, so it learns from the controller's answers which address speaks for a
// site. Such a verified CE has a rate limit of its own. Every other address is unverified, and is
// also subject to a limit that all unverified addresses share. The class does no I/O.
class PeControlUnit {
 public:
  // Returns the datagram to pass on to the controller, or nothing if it is malformed or its sender
  // is over the rate limit.
  std::optional<CeDatagram> from_ce(const std::string& address, ce_protocol::DatagramView datagram,
                                    Time now);
  // Returns whether to deliver the controller's datagram, which is allowed only if its address has
  // sent a datagram to this PE. If the controller says that the CE at that address has proven that
  // it has the site's key, the address becomes verified.
  bool from_controller(const CeDatagram& ce_datagram, Time now);

 private:
  // A rate limiter. Its only state is the time at which the bucket will be full again.
  struct TokenBucket {
    // Takes a token, or returns false if the bucket is empty. One token is added every `cost`, and
    // the bucket holds at most `burst` tokens.
    bool take(Time now, Duration cost, int burst);
    Time full_at;
  };
  struct VerifiedCe {
    std::string address;
    TokenBucket bucket;
  };

  // Returns the verified CE that has both the datagram's site and its address, or null.
  [[nodiscard]] VerifiedCe* find_verified(const CeDatagram& ce_datagram);
  // Takes a token from the address's bucket and from the shared one. Returns whether both had one.
  bool admit_unverified(const std::string& address, Time now);

  std::map<std::pair<VpnId, HoseId>, VerifiedCe> verified_;  // by site
  Time next_sweep_;  // when to forget the verified CEs that have been silent
  std::unordered_map<std::string, TokenBucket> unverified_;  // by address
  TokenBucket all_unverified_;
};

}  // namespace hydrant::ce
