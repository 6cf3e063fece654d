// A PE's control unit (Peng, 5). It holds no key and decides nothing: it passes datagrams between
// CEs and the controller, and sees to it that none crowds the others out. It does no I/O.
#pragma once

#include <map>
#include <unordered_map>

#include "controller/model/ce_datagram.hpp"
#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

class PeControlUnit {
 public:
  // What is to be handed up. Nothing, for a datagram that is malformed or past its sender's rate.
  std::optional<CeDatagram> from_ce(const std::string& address, ce_protocol::DatagramView datagram,
                                    Time now);
  // Whether to deliver it: only to an address that has written to this PE.
  bool from_controller(const CeDatagram& ce_datagram, Time now);

 private:
  // A token bucket, as the time at which it will be full again.
  struct TokenBucket {
    bool take(Time now, Duration cost, int burst);
    Time full_at;
  };
  struct VerifiedCe {
    std::string address;
    TokenBucket bucket;
  };

  [[nodiscard]] VerifiedCe* find_verified(const CeDatagram& ce_datagram);
  bool admit_unverified(const std::string& address, Time now);

  std::map<std::pair<VpnId, HoseId>, VerifiedCe> verified_;  // those that have shown their key
  Time next_sweep_;
  std::unordered_map<std::string, TokenBucket> unverified_;
  TokenBucket all_unverified_;
};

}  // namespace hydrant::ce
