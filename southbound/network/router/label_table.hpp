// The forwarding entries that signalling has set up at a router, for a data plane to use.
#pragma once

#include <optional>
#include <vector>

#include "southbound/network/router/admission_control.hpp"

namespace hydrant::router {

// The outgoing side of an entry: the lane, the outgoing label, and the reservation that is used.
struct OutSegment {
  rsvp::InterfaceId interface;
  std::optional<ComponentId> component;
  rsvp::Label label;
  SharingGroup group;
  Bandwidth reserved;  // what the whole group has reserved on that lane
};

// An entry at the head-end, which puts a site's packets on an LSP. During make-before-break, the
// table lists only the latest LSP that is reserved.
struct Push {
  // The VPN and the hoses that the LSP joins. If the destination hose is zero, the LSP serves every
  // site of the VPN at `egress`.
  rsvp::LspEnds ends;
  IpAddress egress;
  Generation generation;
  OutSegment out;
};

// An entry at a transit router.
struct Swap {
  rsvp::Label in;
  OutSegment out;
};

// An entry at the egress.
struct Pop {
  rsvp::Label in;
  std::optional<VpnId> vpn;  // empty if the LSP does not belong to a VPN
  HoseId destination;        // zero if the LSP serves every site of the VPN at this PE
};

// A site at this PE, with the sizes to which its traffic is policed.
struct AttachedHose {
  VpnId vpn;
  HoseId hose;
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
};

struct LabelTable {
  std::vector<Push> pushes;         // sorted by VPN, source, egress and destination
  std::vector<Swap> swaps;          // sorted by label
  std::vector<Pop> pops;            // sorted by label
  std::vector<AttachedHose> hoses;  // sorted by VPN and hose
};

}  // namespace hydrant::router
