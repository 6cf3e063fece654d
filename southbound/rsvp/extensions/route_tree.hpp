// The routes of the sub-LSPs in one message, and how they are compressed into the secondary routes
// of RFC 4875, 4.5.
#pragma once

#include <optional>
#include <vector>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::extensions {

// An egress and the complete explicit route to it. If the route is empty, routers find the way hop
// by hop.
struct SubLspRoute {
  IpAddress egress;
  rsvp::Route route;

  bool operator==(const SubLspRoute&) const = default;
};

// Returns whether a subobject names a node or a link. A label or a component only qualifies the
// subobject before it.
inline bool names_node_or_link(const rsvp::Hop& hop) {
  return hop.kind == rsvp::Hop::Kind::address || hop.kind == rsvp::Hop::Kind::unnumbered;
}

// Shortens each route so that it starts where it branches from an earlier one.
void compress(std::vector<rsvp::Route>& routes);

// Undoes `compress`, for routes in any order. Returns false if the result would be unreasonably
// long, which includes routes that branch from each other in a cycle.
[[nodiscard]] bool expand(std::vector<rsvp::Route>& routes);

// Returns the complete route of each of a Path's sub-LSPs, or nothing if they cannot be expanded. A
// point-to-point Path has one sub-LSP.
std::optional<std::vector<SubLspRoute>> sub_lsp_routes_of(const rsvp::Path& path);
// Stores the routes in the Path, compressed. There must be at least one.
void set_sub_lsp_routes(rsvp::Path& path, std::vector<SubLspRoute> sub_lsps);

// These return an upper bound on the encoded size in bytes of a subobject, and of a route object.
std::size_t wire_size(const rsvp::Hop& hop);
std::size_t wire_size(const rsvp::Route& route);

// An upper bound on the bytes in a VPN's Path or Resv that come before its sender, flow and
// sub-LSP descriptors.
inline constexpr std::size_t message_overhead = 320;

}  // namespace hydrant::extensions
