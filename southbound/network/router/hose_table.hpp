// What a PE knows about its attached sites: Wang's hose and network state blocks.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include <tl/expected.hpp>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

// A hose state block (Wang, 4.6), which describes one site.
struct Hsb {
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
  IpAddress address;
  Generation generation;
};

// Returns the VPN_ACK that reports this hose, with its generation and role.
rsvp::HoseNotify vpn_ack_for(VpnId vpn, HoseId id, const Hsb& hose);

// A network state block (Wang, 4.7), which holds the figures of the latest Net_Inf_Notify.
struct Nsb {
  Bandwidth max_bandwidth;
  std::uint32_t min_delay_us = 0;

  bool operator==(const Nsb&) const = default;
};

// The state of one VPN that has sites at this PE.
struct VpnHoses {
  std::map<HoseId, Hsb> hoses;
  Generation generation;       // the latest generation in which a hose was set or removed
  Generation latest_answered;  // the latest generation for which `receive_total` was computed
  std::uint16_t ce_count = 0;
  session::NeighbourId agent;  // the agent that last set a hose
  std::optional<Nsb> network;
};

// A multicast group for the PE to join or leave. A PE joins a VPN's group when it gets the VPN's
// first hose, and leaves the group when it loses the last one.
struct GroupChange {
  IpAddress group;
  bool is_member = false;
};

// The hoses of all the sites at a PE. Hose-Notify messages fill it, and Path processing consults it
// at both ends of a VPN's LSP. A Path can arrive before its hose does, for example after a restart,
// so the table also tracks which VPNs need their Paths processed again.
class HoseTable {
 public:
  [[nodiscard]] const std::unordered_map<VpnId, VpnHoses>& vpns() const { return vpns_; }
  [[nodiscard]] VpnHoses* find(VpnId vpn);
  [[nodiscard]] const Hsb* find(VpnId vpn, HoseId hose) const;

  VpnHoses& set(VpnId vpn, HoseId id, const Hsb& hose);
  void remove(VpnId vpn, HoseId id, Generation generation);

  // Returns an error if an LSP starts at a hose that this PE does not have (Wang, 6.4).
  std::optional<rsvp::ErrorCode> check_source(VpnId vpn, HoseId hose);

  // Returns the total of the receive hoses that an LSP which ends here can reach. The value is
  // empty if the LSP's generation is older than the latest change to the hoses. Such an LSP was
  // booked at the old sizes, and must keep the reservation that it has.
  tl::expected<std::optional<Bandwidth>, rsvp::ErrorCode> receive_total(const rsvp::LspEnds& ends,
                                                                        SiteRole sender,
                                                                        Generation generation);

  // Returns the VPNs whose Paths must be processed again, because the hoses that those Paths depend
  // on have changed since the Paths arrived.
  std::unordered_set<VpnId> take_vpns_to_retry() { return std::exchange(vpns_to_retry_, {}); }
  std::vector<GroupChange> take_group_changes();

 private:
  // Remembers that a Path needed a missing hose, and returns the error code for that Path.
  rsvp::ErrorCode note_failed_lookup(VpnId vpn);
  void note_membership(VpnId vpn, bool is_member);
  void note_change(VpnId id, const VpnHoses& vpn, Generation generation);

  std::unordered_map<VpnId, VpnHoses> vpns_;
  std::unordered_set<VpnId> failed_lookups_;
  std::unordered_set<VpnId> vpns_to_retry_;
  std::map<VpnId, bool> group_changes_;
};

}  // namespace hydrant::router
