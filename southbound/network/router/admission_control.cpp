#include "southbound/network/router/admission_control.hpp"

#include <algorithm>

namespace hydrant::router {

using extensions::hash_of;
using extensions::mix;

std::uint64_t hash_of(const SharingGroup& group) {
  return mix(hash_of(group.session) + group.lsp.value_or(rsvp::LspId()).value(),
             sender_id(group.sender, group.source));
}

SharingGroup group_of(const extensions::LspName& name, const std::optional<rsvp::LspEnds>& ends,
                      rsvp::Style style) {
  using Kind = rsvp::Sender::Kind;
  const rsvp::Sender& sender = name.sender;
  if (sender.kind == Kind::vpn_specific) {
    return {extensions::vpn_session(extensions::vpn_of(name.session))};
  }

  SharingGroup group{sender.kind == Kind::extended
                         ? extensions::vpn_session(sender.vpn, sender.address)
                         : name.session};
  if (ends || style == rsvp::Style::fixed_filter) group.sender = sender.address;
  if (ends) group.source = ends->source;
  if (ends) group.destination = ends->destination;
  if (style == rsvp::Style::fixed_filter) group.lsp = sender.lsp;
  return group;
}

std::uint64_t sender_id(const IpAddress& address, HoseId hose) {
  return mix(hash_of(address), hose.value());
}

void SharedReservation::add(const Contribution& contribution) {
  add(Size{.side = senders, .id = contribution.sender, .size = contribution.send});
  add(Size{.side = egresses, .id = contribution.egress, .size = contribution.receive});
}

void SharedReservation::remove(const Contribution& contribution) {
  remove(Size{.side = senders, .id = contribution.sender, .size = contribution.send});
  remove(Size{.side = egresses, .id = contribution.egress, .size = contribution.receive});
}

std::vector<SharedReservation::Size>::iterator SharedReservation::position_of(const Size& size) {
  return std::partition_point(sizes_.begin(), sizes_.end(), [&size](const Size& known) {
    return std::tie(known.side, known.id, size.size) < std::tie(size.side, size.id, known.size);
  });
}

// Returns how much the sum of the senders or of the egresses would fall without this entry. Only
// the largest size of each ID counts, so the result is zero for a smaller size. Without the largest
// size, the next smaller one would count in its place.
Bandwidth SharedReservation::marginal_size(std::vector<Size>::const_iterator at) const {
  const bool has_larger = at != sizes_.begin() && at[-1].has_same_id(*at);
  if (has_larger) return {};
  const bool has_smaller = at + 1 != sizes_.end() && at[1].has_same_id(*at);
  return has_smaller ? at->size - at[1].size : at->size;
}

void SharedReservation::add(const Size& size) {
  const auto at = position_of(size);
  if (at != sizes_.end() && at->has_same_id(size) && at->size == size.size) {
    ++at->references;
  } else {
    const auto inserted = sizes_.insert(at, size);
    sums_[size.side] += marginal_size(inserted);
  }
}

void SharedReservation::remove(const Size& size) {
  const auto at = position_of(size);
  --at->references;
  if (at->references > 0) return;
  sums_[size.side] -= marginal_size(at);
  sizes_.erase(at);
}

bool ReservationTable::try_replace(const SharingGroup& group,
                                   const std::optional<Contribution>& before,
                                   const std::optional<Contribution>& after,
                                   std::optional<Bandwidth> limit) {
  if (before == after) return true;
  auto& entry = groups_.find_or_insert(group).first;
  SharedReservation& shared = entry.second;
  const auto swap = [&shared](const std::optional<Contribution>& out,
                              const std::optional<Contribution>& in) {
    if (in) shared.add(*in);
    if (out) shared.remove(*out);
  };

  const Bandwidth held = shared.bandwidth();
  swap(before, after);
  const Bandwidth growth = shared.bandwidth() - held;
  const bool fits = !limit || growth <= Bandwidth() || total_ + growth <= *limit;
  if (fits) {
    total_ += growth;
  } else {
    swap(after, before);
  }
  if (shared.empty()) groups_.erase(entry);
  return fits;
}

Bandwidth ReservationTable::reserved_for(const SharingGroup& group) const {
  const auto* found = groups_.find(group);
  return found == nullptr ? Bandwidth() : found->second.bandwidth();
}

}  // namespace hydrant::router
