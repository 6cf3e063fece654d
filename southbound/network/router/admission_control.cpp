#include "southbound/network/router/admission_control.hpp"

#include <algorithm>

namespace hydrant::router {

using extensions::hash_of;
using extensions::mix;

std::uint64_t hash_of(const SharingGroup& group) {
  return mix(hash_of(group.session) + group.lsp.value_or(rsvp::LspId()).value(),
             sender_number(group.sender, group.source));
}

SharingGroup group_of(const extensions::LspName& name, const std::optional<rsvp::Ends>& ends,
                      rsvp::Style style) {
  using Kind = rsvp::Sender::Kind;
  const rsvp::Sender& sender = name.sender;
  if (sender.kind == Kind::vpn_specific)
    return {extensions::vpn_session(extensions::vpn_of(name.session))};

  SharingGroup group{sender.kind == Kind::extended
                         ? extensions::vpn_session(sender.vpn, sender.address)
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
  add(Size{.side = senders, .number = claim.sender, .size = claim.send});
  add(Size{.side = egresses, .number = claim.egress, .size = claim.receive});
}

void Share::remove(const Claim& claim) {
  remove(Size{.side = senders, .number = claim.sender, .size = claim.send});
  remove(Size{.side = egresses, .number = claim.egress, .size = claim.receive});
}

std::vector<Share::Size>::iterator Share::place_of(const Size& size) {
  return std::partition_point(sizes_.begin(), sizes_.end(), [&size](const Size& known) {
    return std::tie(known.side, known.number, size.size) <
           std::tie(size.side, size.number, known.size);
  });
}

// What one size adds to its sum: nothing if there is a larger, and else what it has over the next.
Bandwidth Share::surplus(std::vector<Size>::const_iterator at) const {
  if (at != sizes_.begin() && at[-1].is_of(*at)) return {};
  return at + 1 != sizes_.end() && at[1].is_of(*at) ? at->size - at[1].size : at->size;
}

void Share::add(const Size& size) {
  const auto at = place_of(size);
  if (at != sizes_.end() && at->is_of(size) && at->size == size.size) {
    ++at->claims;
  } else {
    sums_[size.side] += surplus(sizes_.insert(at, size));
  }
}

void Share::remove(const Size& size) {
  const auto at = place_of(size);
  if (--at->claims > 0) return;
  sums_[size.side] -= surplus(at);
  sizes_.erase(at);
}

bool Shares::replace(const SharingGroup& group, const std::optional<Claim>& before,
                     const std::optional<Claim>& after, std::optional<Bandwidth> limit) {
  if (before == after) return true;
  auto& entry = groups_.obtain(group).first;
  Share& share = entry.second;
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
  const auto* found = groups_.find(group);
  return found == nullptr ? Bandwidth() : found->second.held();
}

}  // namespace hydrant::router
