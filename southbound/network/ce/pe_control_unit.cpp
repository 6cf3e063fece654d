#include "southbound/network/ce/pe_control_unit.hpp"

namespace hydrant::ce {
namespace {

// One CE may send 50 datagrams a second. Its burst is enough for a few rounds in which it asks the
// largest possible number of receivers for consent.
constexpr std::chrono::milliseconds token_time_per_ce{20};
constexpr int burst_per_ce = 4 * ce_protocol::most_entries;

// Source addresses can be forged, so unverified ones also share a limit of 500 datagrams a second.
constexpr std::chrono::milliseconds shared_token_time{2};
constexpr int shared_burst = 1000;
constexpr std::size_t most_unverified = 16'384;

// A verified CE may be forgotten once it has been silent for this long.
constexpr std::chrono::hours longest_silence{2};

}  // namespace

bool PeControlUnit::TokenBucket::take(Time now, Duration cost, int burst) {
  const Time after = std::max(full_at, now) + cost;
  if (after > now + burst * cost) return false;
  full_at = after;
  return true;
}

std::optional<CeDatagram> PeControlUnit::from_ce(const std::string& address,
                                                 ce_protocol::DatagramView datagram, Time now) {
  const std::optional<ce_protocol::Message> message = ce_protocol::decode(datagram);
  if (!message || message->hose_status) return std::nullopt;
  CeDatagram ce_datagram{.vpn = message->vpn, .hose = message->source, .address = address};
  VerifiedCe* verified = find_verified(ce_datagram);
  const bool is_within_rate = verified != nullptr
                                  ? verified->bucket.take(now, token_time_per_ce, burst_per_ce)
                                  : admit_unverified(address, now);
  if (!is_within_rate) return std::nullopt;
  ce_datagram.datagram.assign(datagram.begin(), datagram.end());
  return ce_datagram;
}

bool PeControlUnit::from_controller(const CeDatagram& ce_datagram, Time now) {
  if (find_verified(ce_datagram) != nullptr) return true;
  const auto unverified = unverified_.find(ce_datagram.address);
  if (unverified == unverified_.end()) return false;
  if (!ce_datagram.is_proven) return true;

  if (now >= next_sweep_) {
    next_sweep_ = now + longest_silence;
    std::erase_if(verified_, [&](const auto& verified) {
      return verified.second.bucket.full_at + longest_silence < now;
    });
  }
  // The bucket belongs to the site, so moving to a new address does not refill it.
  VerifiedCe& verified = verified_[{ce_datagram.vpn, ce_datagram.hose}];
  verified = {ce_datagram.address, {std::max(verified.bucket.full_at, unverified->second.full_at)}};
  return true;
}

PeControlUnit::VerifiedCe* PeControlUnit::find_verified(const CeDatagram& ce_datagram) {
  const auto found = verified_.find({ce_datagram.vpn, ce_datagram.hose});
  if (found == verified_.end() || found->second.address != ce_datagram.address) return nullptr;
  return &found->second;
}

bool PeControlUnit::admit_unverified(const std::string& address, Time now) {
  const auto known = unverified_.find(address);
  TokenBucket own = known == unverified_.end() ? TokenBucket() : known->second;
  if (!own.take(now, token_time_per_ce, burst_per_ce)) return false;
  if (!all_unverified_.take(now, shared_token_time, shared_burst)) return false;
  if (unverified_.size() == most_unverified) unverified_.clear();
  unverified_[address] = own;
  return true;
}

}  // namespace hydrant::ce
