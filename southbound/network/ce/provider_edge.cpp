#include "southbound/network/ce/provider_edge.hpp"

namespace hydrant::edge {
namespace {

// One CE may send 50 a second, and at once a few rounds with the most receivers.
constexpr std::chrono::milliseconds cost_to_one{20};
constexpr int burst_of_one = 4 * demand::most_entries;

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

std::optional<demand::Letter> ProviderEdge::from_customer(const std::string& address,
                                                          demand::DatagramView datagram, Time now) {
  const std::optional<demand::Message> message = demand::decode(datagram);
  if (!message || message->standing) return std::nullopt;
  demand::Letter letter{.vpn = message->vpn, .hose = message->source, .address = address};
  Member* member = member_at(letter);
  if (member ? !member->allowance.take(now, cost_to_one, burst_of_one)
             : !admits_stranger(address, now)) {
    return std::nullopt;
  }
  letter.datagram.assign(datagram.begin(), datagram.end());
  return letter;
}

bool ProviderEdge::from_controller(const demand::Letter& letter, Time now) {
  if (member_at(letter) != nullptr) return true;
  const auto stranger = strangers_.find(letter.address);
  if (stranger == strangers_.end()) return false;
  if (!letter.is_proven) return true;

  if (now >= next_sweep_) {
    next_sweep_ = now + longest_silence;
    std::erase_if(members_, [&](const auto& member) {
      return member.second.allowance.full_at + longest_silence < now;
    });
  }
  // The allowance is the site's, and a new address does not refill it.
  Member& member = members_[{letter.vpn, letter.hose}];
  member = {letter.address, {std::max(member.allowance.full_at, stranger->second.full_at)}};
  return true;
}

ProviderEdge::Member* ProviderEdge::member_at(const demand::Letter& letter) {
  const auto found = members_.find({letter.vpn, letter.hose});
  return found != members_.end() && found->second.address == letter.address ? &found->second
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

}  // namespace hydrant::edge
