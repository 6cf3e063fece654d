// Notices of dead links, an extension beyond the drafts. A router sends its agents a Notify whose
// ERROR_SPEC lists all the router's failed links as IF_ID TLVs. Other errors use TLVs of the same
// form to name a lane.
#pragma once

#include <optional>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::extensions {

// Identifies a lane by the address of the interface that it leaves and, in a bundle, its component.
// Without a component, it stands for the whole link in that direction.
struct LaneName {
  IpAddress interface;
  std::optional<ComponentId> component;

  bool operator==(const LaneName&) const = default;
};

// These convert between lanes and the TLVs of an IF_ID object (RFC 3471, 9.1.1).
void append_tlvs(std::vector<rsvp::InterfaceTlv>& tlvs, const LaneName& lane);
std::vector<LaneName> lanes_named_by(const std::vector<rsvp::InterfaceTlv>& tlvs);

// The complete list of one router's dead lanes, which replaces any earlier list. Notices may arrive
// out of order, so they are numbered.
struct DeadLinks {
  IpAddress router;
  std::uint16_t serial = 0;  // has 15 bits, and wraps
  std::vector<LaneName> dead;

  // Returns whether this notice is older than `other`, allowing for the wrap.
  [[nodiscard]] bool is_before(const DeadLinks& other) const;
};

rsvp::Notify dead_links_notify(const DeadLinks& dead_links);

// Returns nothing if the Notify is not a notice of dead links.
std::optional<DeadLinks> dead_links_in(const rsvp::Notify& notify);

}  // namespace hydrant::extensions
