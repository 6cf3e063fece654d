#include "southbound/router/sharing.hpp"

#include <algorithm>

namespace hydrant::router {

using signalling::hash_of;
using signalling::mix;

std::uint64_t hash_of(const SharingGroup& group) {
  return mix(hash_of(group.session) + group.lsp.value_or(rsvp::LspId()).value(),
             sender_number(group.sender, group.source));
}

SharingGroup group_of(const signalling::LspName& name, const std::optional<rsvp::Ends>& ends,
                      rsvp::Style style) {
  using Kind = rsvp::Sender::Kind;
  const rsvp::Sender& sender = name.sender;
  if (sender.kind == Kind::vpn_specific)
    return {signalling::vpn_session(signalling::vpn_of(name.session))};

  SharingGroup group{sender.kind == Kind::extended
                         ? signalling::vpn_session(sender.vpn, sender.address)
                         : name.session};
  if (ends || style == rsvp::Style::fixed_filter) group.sender = sender.address;
  if (ends) group.source = ends->source;
  if (ends) group.destination = ends->destination;
  if (style == rsvp::Style::fixed_filter) group.lsp = sender.lsp;
  return group;
}

std::uint64_t sender_number(const IpAddress& address, HoseId hose) {
  return mix(hash_of(address), hose.value());
}

void Share::add(const Claim& claim) {
  senders_.add(claim.sender, claim.send);
  egresses_.add(claim.egress, claim.receive);
}

void Share::remove(const Claim& claim) {
  senders_.remove(claim.sender, claim.send);
  egresses_.remove(claim.egress, claim.receive);
}

std::vector<Share::Side::Size>::iterator Share::Side::find(std::uint64_t number, Bandwidth size) {
  return std::partition_point(sizes_.begin(), sizes_.end(), [&](const Size& entry) {
    return entry.number != number ? entry.number < number : entry.size > size;
  });
}

Bandwidth Share::Side::largest(std::uint64_t number) {
  const auto first = find(number, Bandwidth::from_kbps(INT64_MAX));
  return first != sizes_.end() && first->number == number ? first->size : Bandwidth();
}

void Share::Side::add(std::uint64_t number, Bandwidth size) {
  sum_ += size - std::min(size, largest(number));
  const auto at = find(number, size);
  if (at != sizes_.end() && at->number == number && at->size == size) {
    ++at->claims;
  } else {
    sizes_.insert(at, {number, size, 1});
  }
}

void Share::Side::remove(std::uint64_t number, Bandwidth size) {
  const auto at = find(number, size);
  if (--at->claims > 0) return;
  sizes_.erase(at);
  sum_ -= size - std::min(size, largest(number));
}

bool Shares::replace(const SharingGroup& group, const std::optional<Claim>& before,
                     const std::optional<Claim>& after, std::optional<Bandwidth> limit) {
  if (before == after) return true;
  const auto entry = groups_.try_emplace(group).first;
  Share& share = entry->second;
  const auto swap = [&share](const std::optional<Claim>& out, const std::optional<Claim>& in) {
    if (in) share.add(*in);
    if (out) share.remove(*out);
  };

  const Bandwidth held = share.held();
  swap(before, after);
  const Bandwidth growth = share.held() - held;
  const bool fits = !limit || growth <= Bandwidth() || total_ + growth <= *limit;
  if (fits) {
    total_ += growth;
  } else {
    swap(after, before);
  }
  if (share.empty()) groups_.erase(entry);
  return fits;
}

Bandwidth Shares::held_by(const SharingGroup& group) const {
  const auto found = groups_.find(group);
  return found == groups_.end() ? Bandwidth() : found->second.held();
}

}  // namespace hydrant::router
