#include "southbound/network/router/hose_table.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

// Bounds the memory that Paths for nonexistent VPNs can use.
constexpr std::size_t max_failed_lookups = 100'000;

}  // namespace

rsvp::HoseNotify vpn_ack_for(VpnId vpn, HoseId id, const Hsb& hose) {
  return {rsvp::VpnAck{vpn, id, hose.sizes, hose.address}, extensions::vpn_session(vpn),
          hose.generation, hose.role};
}

VpnHoses* HoseTable::find(VpnId vpn) {
  const auto found = vpns_.find(vpn);
  return found == vpns_.end() ? nullptr : &found->second;
}

const Hsb* HoseTable::find(VpnId vpn, HoseId hose) const {
  const auto known = vpns_.find(vpn);
  if (known == vpns_.end()) return nullptr;
  const auto found = known->second.hoses.find(hose);
  return found == known->second.hoses.end() ? nullptr : &found->second;
}

VpnHoses& HoseTable::set(VpnId vpn, HoseId id, const Hsb& hose) {
  const Hsb* before = find(vpn, id);
  const bool differs =
      before == nullptr || before->sizes != hose.sizes || before->role != hose.role;
  const auto [entry, is_first] = vpns_.try_emplace(vpn);
  if (is_first) note_membership(vpn, true);

  VpnHoses& state = entry->second;
  state.hoses[id] = hose;
  state.generation = std::max(state.generation, hose.generation);
  if (differs) note_change(vpn, state, hose.generation);
  return state;
}

void HoseTable::remove(VpnId vpn, HoseId id, Generation generation) {
  VpnHoses* state = find(vpn);
  if (state == nullptr || !state->hoses.contains(id)) return;
  state->hoses.erase(id);
  state->generation = std::max(state->generation, generation);
  note_change(vpn, *state, generation);
  if (!state->hoses.empty()) return;
  vpns_.erase(vpn);
  note_membership(vpn, false);
}

// A join and a leave of the same group cancel each other, so `group_changes_` stays small even if
// nobody calls `take_group_changes`.
void HoseTable::note_membership(VpnId vpn, bool is_member) {
  if (group_changes_.erase(vpn) == 0) group_changes_[vpn] = is_member;
}

std::vector<GroupChange> HoseTable::take_group_changes() {
  std::vector<GroupChange> changes;
  for (const auto& [vpn, is_member] : std::exchange(group_changes_, {})) {
    changes.push_back({extensions::vpn_session(vpn).destination, is_member});
  }
  return changes;
}

std::optional<rsvp::ErrorCode> HoseTable::check_source(VpnId vpn, HoseId hose) {
  if (find(vpn, hose) != nullptr) return std::nullopt;
  return note_failed_lookup(vpn);
}

tl::expected<std::optional<Bandwidth>, rsvp::ErrorCode> HoseTable::receive_total(
    const rsvp::LspEnds& ends, SiteRole sender, Generation generation) {
  VpnHoses* vpn = find(ends.vpn);
  if (vpn == nullptr) return tl::unexpected(note_failed_lookup(ends.vpn));
  // An LSP without a generation always uses the current sizes.
  if (generation == extensions::no_generation) generation = Generation(UINT64_MAX);
  if (generation < vpn->generation) return std::nullopt;
  vpn->latest_answered = std::max(vpn->latest_answered, generation);

  if (ends.destination != HoseId()) {
    const Hsb* hose = find(ends.vpn, ends.destination);
    if (hose == nullptr) return tl::unexpected(note_failed_lookup(ends.vpn));
    return hose->sizes.receive;
  }
  Bandwidth total;
  for (const auto& [id, hose] : vpn->hoses) {
    // Spokes do not send to spokes.
    if (sender == SiteRole::hub || hose.role == SiteRole::hub) total += hose.sizes.receive;
  }
  return total;
}

rsvp::ErrorCode HoseTable::note_failed_lookup(VpnId vpn) {
  if (failed_lookups_.size() == max_failed_lookups) failed_lookups_.clear();
  failed_lookups_.insert(vpn);
  return vpns_.contains(vpn) ? rsvp::ErrorCode::unknown_hose : rsvp::ErrorCode::unknown_vpn;
}

// Marks the VPN's Paths to be processed again if one of them failed for lack of a hose, or if a
// Path of this generation has already been answered with the old sizes.
void HoseTable::note_change(VpnId id, const VpnHoses& vpn, Generation generation) {
  const bool had_failed_lookup = failed_lookups_.erase(id) > 0;
  if (had_failed_lookup || generation <= vpn.latest_answered) vpns_to_retry_.insert(id);
}

}  // namespace hydrant::router
