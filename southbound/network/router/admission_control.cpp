#include "southbound/network/router/admission_control.hpp"

#include <algorithm>

namespace hydrant::router {

using extensions::hash_of;
using extensions::mix;

std::uint64_t hash_of(const SharingGroup& group) {
  return mix(hash_of(group.session) + group.lsp.value_or(rsvp::LspId()).value(),
             sender_id(group.sender, group.source));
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

std::uint64_t sender_id(const IpAddress& address, HoseId hose) {
  return mix(hash_of(address), hose.value());
}

void SharedReservation::add(const Contribution& contribution) {
  add(Size{.side = senders, .number = contribution.sender, .size = contribution.send});
  add(Size{.side = egresses, .number = contribution.egress, .size = contribution.receive});
}

void SharedReservation::remove(const Contribution& contribution) {
  remove(Size{.side = senders, .number = contribution.sender, .size = contribution.send});
  remove(Size{.side = egresses, .number = contribution.egress, .size = contribution.receive});
}

std::vector<SharedReservation::Size>::iterator SharedReservation::place_of(const Size& size) {
  return std::partition_point(sizes_.begin(), sizes_.end(), [&size](const Size& known) {
    return std::tie(known.side, known.number, size.size) <
           std::tie(size.side, size.number, known.size);
  });
}

// What one size adds to its sum: nothing if there is a larger, and else what it has over the next.
Bandwidth SharedReservation::surplus(std::vector<Size>::const_iterator at) const {
  if (at != sizes_.begin() && at[-1].is_of(*at)) return {};
  return at + 1 != sizes_.end() && at[1].is_of(*at) ? at->size - at[1].size : at->size;
}

void SharedReservation::add(const Size& size) {
  const auto at = place_of(size);
  if (at != sizes_.end() && at->is_of(size) && at->size == size.size) {
    ++at->references;
  } else {
    sums_[size.side] += surplus(sizes_.insert(at, size));
  }
}

void SharedReservation::remove(const Size& size) {
  const auto at = place_of(size);
  if (--at->references > 0) return;
  sums_[size.side] -= surplus(at);
  sizes_.erase(at);
}

bool ReservationTable::replace(const SharingGroup& group, const std::optional<Contribution>& before,
                               const std::optional<Contribution>& after,
                               std::optional<Bandwidth> limit) {
  if (before == after) return true;
  auto& entry = groups_.obtain(group).first;
  SharedReservation& share = entry.second;
  const auto swap = [&share](const std::optional<Contribution>& out,
                             const std::optional<Contribution>& in) {
    if (in) share.add(*in);
    if (out) share.remove(*out);
  };

  const Bandwidth held = share.bandwidth();
  swap(before, after);
  const Bandwidth growth = share.bandwidth() - held;
  const bool fits = !limit || growth <= Bandwidth() || total_ + growth <= *limit;
  if (fits) {
    total_ += growth;
  } else {
    swap(after, before);
  }
  if (share.empty()) groups_.erase(entry);
  return fits;
}

Bandwidth ReservationTable::reserved_for(const SharingGroup& group) const {
  const auto* found = groups_.find(group);
  return found == nullptr ? Bandwidth() : found->second.bandwidth();
}

}  // namespace hydrant::router
