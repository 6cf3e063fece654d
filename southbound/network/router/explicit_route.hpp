// Where an explicit route leads from here: RFC 3209, 4.3.4; RFC 3473, 5.1.1; Zamfir, 3.1.
#pragma once

#include <optional>

#include "southbound/network/router/interface_table.hpp"
#include "southbound/rsvp/extensions/route_tree.hpp"

namespace hydrant::router {

// What a route fixes for one direction of the next link.
struct LinkResources {
  std::optional<LaneIndex> lane;
  std::optional<rsvp::Label> label;

  bool operator==(const LinkResources&) const = default;
};

struct NextHop {
  std::optional<InterfaceId> interface;  // none at the egress
  LinkResources downstream;
  LinkResources upstream;  // of a bidirectional LSP
  rsvp::Route remaining_route;
};

// The error is a value of "Routing Problem".
tl::expected<NextHop, std::uint16_t> select_next_hop(const Config& config,
                                                     const InterfaceTable& interfaces,
                                                     const extensions::SubLspRoute& sub_lsp,
                                                     bool bidirectional);

// Yasukawa, 3.3.1: whether an LSP that follows `taken` also does all that `wanted` asks.
bool satisfies(const rsvp::Route& taken, const rsvp::Route& wanted);

}  // namespace hydrant::router
