// How a router forwards, as signalling alone has told it.
#pragma once

#include <optional>
#include <vector>

#include "southbound/network/router/admission_control.hpp"

namespace hydrant::router {

// Where a labelled packet leaves, and the reservation that it uses there.
struct Exit {
  rsvp::InterfaceId interface;
  std::optional<ComponentId> component;
  rsvp::Label label;
  SharingGroup group;
  Bandwidth reserved;  // by the whole group, on that lane
};

// At the ingress PE. During make-before-break, only the latest LSP that is reserved is listed.
struct Push {
  rsvp::Ends ends;  // without a destination hose, it serves every site of the VPN at `egress`
  IpAddress egress;
  Generation generation;
  Exit exit;
};

struct Swap {
  rsvp::Label in;
  Exit exit;
};

// At the egress.
struct Pop {
  rsvp::Label in;
  std::optional<VpnId> vpn;  // none for an LSP that is no VPN's
  HoseId destination;        // zero for any site of the VPN here
};

struct AttachedHose {
  VpnId vpn;
  HoseId hose;
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
};

struct LabelTable {
  std::vector<Push> pushes;         // by VPN, source, egress and destination
  std::vector<Swap> swaps;          // by label
  std::vector<Pop> pops;            // by label
  std::vector<AttachedHose> hoses;  // by VPN and hose
};

}  // namespace hydrant::router
