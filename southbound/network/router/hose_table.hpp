// What a PE knows of the sites attached to it: Wang's hose and network state blocks (4.6, 4.7).
#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include <tl/expected.hpp>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

// The HSB.
struct Hsb {
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
  IpAddress address;
  Generation generation;
};

// Returns the VPN_ACK that reports this hose, with its generation and role.
rsvp::HoseNotify vpn_ack_for(VpnId vpn, HoseId id, const Hsb& hose);

// The NSB.
struct NetworkState {
  Bandwidth max_bandwidth;
  std::uint32_t min_delay_us = 0;

  bool operator==(const NetworkState&) const = default;
};

struct VpnHoses {
  std::map<HoseId, Hsb> hoses;
  Generation generation;       // of the latest change to any of them
  Generation latest_answered;  // the latest that a Resv from here has spoken for
  std::uint16_t ce_count = 0;
  session::NeighbourId agent;
  std::optional<NetworkState> network;
};

// A VPN whose first hose came here, or whose last one left.
struct GroupChange {
  IpAddress group;
  bool is_member = false;
};

class HoseTable {
 public:
  [[nodiscard]] const std::unordered_map<VpnId, VpnHoses>& vpns() const { return vpns_; }
  [[nodiscard]] VpnHoses* find(VpnId vpn);
  [[nodiscard]] const Hsb* find(VpnId vpn, HoseId hose) const;

  VpnHoses& set(VpnId vpn, HoseId id, const Hsb& hose);
  void remove(VpnId vpn, HoseId id, Generation generation);

  // The error, if any, for an LSP that enters the network from this hose (Wang, 6.4).
  std::optional<rsvp::ErrorCode> check_source(VpnId vpn, HoseId hose);

  // What the sites here may receive from an LSP that ends here. There is no answer for an LSP from
  // before the latest change: it is booked at the old sizes, and must keep what it has.
  tl::expected<std::optional<Bandwidth>, rsvp::ErrorCode> receive_total(const rsvp::Ends& ends,
                                                                        SiteRole sender,
                                                                        Generation generation);

  // The VPNs whose Paths came before their hoses, as after a restart, and must be looked at again.
  std::unordered_set<VpnId> take_vpns_to_retry() { return std::exchange(vpns_to_retry_, {}); }
  std::vector<GroupChange> take_group_changes();

 private:
  rsvp::ErrorCode note_failed_lookup(VpnId vpn);
  void note_membership(VpnId vpn, bool is_member);
  void note_change(VpnId id, const VpnHoses& vpn, Generation generation);

  std::unordered_map<VpnId, VpnHoses> vpns_;
  std::unordered_set<VpnId> failed_lookups_;
  std::unordered_set<VpnId> vpns_to_retry_;
  std::map<VpnId, bool> group_changes_;
};

}  // namespace hydrant::router
