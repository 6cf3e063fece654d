#include "southbound/network/ce/provider_edge.hpp"

namespace hydrant::ce {
namespace {

// One CE may send 50 a second, and at once a few rounds with the most receivers.
constexpr std::chrono::milliseconds cost_to_one{20};
constexpr int burst_of_one = 4 * ce_protocol::most_entries;

// Addresses are free to make up, so strangers also share one allowance.
constexpr std::chrono::milliseconds cost_to_all{2};
constexpr int burst_of_all = 1000;
constexpr std::size_t most_strangers = 16'384;

constexpr std::chrono::hours longest_silence{2};

}  // namespace

bool ProviderEdge::Allowance::take(Time now, Duration cost, int burst) {
  const Time after = std::max(full_at, now) + cost;
  if (after > now + burst * cost) return false;
  full_at = after;
  return true;
}

std::optional<CeDatagram> ProviderEdge::from_customer(const std::string& address,
                                                      ce_protocol::DatagramView datagram,
                                                      Time now) {
  const std::optional<ce_protocol::Message> message = ce_protocol::decode(datagram);
  if (!message || message->hose_status) return std::nullopt;
  CeDatagram ce_datagram{.vpn = message->vpn, .hose = message->source, .address = address};
  Member* member = member_at(ce_datagram);
  if (member ? !member->allowance.take(now, cost_to_one, burst_of_one)
             : !admits_stranger(address, now)) {
    return std::nullopt;
  }
  ce_datagram.datagram.assign(datagram.begin(), datagram.end());
  return ce_datagram;
}

bool ProviderEdge::from_controller(const CeDatagram& ce_datagram, Time now) {
  if (member_at(ce_datagram) != nullptr) return true;
  const auto stranger = strangers_.find(ce_datagram.address);
  if (stranger == strangers_.end()) return false;
  if (!ce_datagram.is_proven) return true;

  if (now >= next_sweep_) {
    next_sweep_ = now + longest_silence;
    std::erase_if(members_, [&](const auto& member) {
      return member.second.allowance.full_at + longest_silence < now;
    });
  }
  // The allowance is the site's, and a new address does not refill it.
  Member& member = members_[{ce_datagram.vpn, ce_datagram.hose}];
  member = {ce_datagram.address, {std::max(member.allowance.full_at, stranger->second.full_at)}};
  return true;
}

ProviderEdge::Member* ProviderEdge::member_at(const CeDatagram& ce_datagram) {
  const auto found = members_.find({ce_datagram.vpn, ce_datagram.hose});
  return found != members_.end() && found->second.address == ce_datagram.address ? &found->second
                                                                                 : nullptr;
}

bool ProviderEdge::admits_stranger(const std::string& address, Time now) {
  const auto known = strangers_.find(address);
  Allowance own = known == strangers_.end() ? Allowance() : known->second;
  if (!own.take(now, cost_to_one, burst_of_one)) return false;
  if (!all_strangers_.take(now, cost_to_all, burst_of_all)) return false;
  if (strangers_.size() == most_strangers) strangers_.clear();
  strangers_[address] = own;
  return true;
}

}  // namespace hydrant::ce
