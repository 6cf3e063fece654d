// Explicit route processing (RFC 3209, 4.3.4; RFC 3473, 5.1.1; Zamfir, 3.1).
#pragma once

#include <optional>

#include "southbound/network/router/interface_table.hpp"
#include "southbound/rsvp/extensions/route_tree.hpp"

namespace hydrant::router {

// The component and the label that an explicit route prescribes for one direction of the next link.
// Each is empty if the route leaves the choice to the router.
struct LinkResources {
  std::optional<LaneIndex> lane;
  std::optional<rsvp::Label> label;

  bool operator==(const LinkResources&) const = default;
};

// Where a sub-LSP goes from this router.
struct NextHop {
  std::optional<InterfaceId> interface;  // empty if this router is the egress
  LinkResources downstream;
  LinkResources upstream;       // only for a bidirectional LSP
  rsvp::Route remaining_route;  // the explicit route to send to the next router
};

// Selects the next hop of a sub-LSP (RFC 3209, 4.3.4.1). If the route cannot be followed, the error
// is the value for a "Routing Problem" PathErr.
tl::expected<NextHop, std::uint16_t> select_next_hop(const Config& config,
                                                     const InterfaceTable& interfaces,
                                                     const extensions::SubLspRoute& sub_lsp,
                                                     bool bidirectional);

// Returns whether an LSP that follows the route `taken` also passes every hop of `wanted`, in
// order. This is one of the conditions for merging (Yasukawa, 3.3.1).
bool satisfies(const rsvp::Route& taken, const rsvp::Route& wanted);

}  // namespace hydrant::router
