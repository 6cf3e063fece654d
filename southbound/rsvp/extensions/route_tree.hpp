// The routes of the sub-LSPs in one message, whole and compressed (RFC 4875, 4.5).
#pragma once

#include <optional>
#include <vector>

#include "southbound/rsvp/codec/messages.hpp"

namespace hydrant::extensions {

// An egress, and the whole explicit route to it. Without a route it is reached hop by hop.
struct SubLspRoute {
  IpAddress egress;
  rsvp::Route route;

  bool operator==(const SubLspRoute&) const = default;
};

// Whether a subobject names a node or a link, and is not a label or component of the one before.
inline bool is_place(const rsvp::Hop& hop) {
  return hop.kind == rsvp::Hop::Kind::address || hop.kind == rsvp::Hop::Kind::unnumbered;
}

// Cuts each route down to what follows its branch from an earlier one.
void compress(std::vector<rsvp::Route>& routes);

// The reverse, for routes in any order. False if they branch from each other in a ring.
[[nodiscard]] bool expand(std::vector<rsvp::Route>& routes);

// A Path's sub-LSPs. A point-to-point Path has one.
std::optional<std::vector<SubLspRoute>> sub_lsp_routes_of(const rsvp::Path& path);
void set_sub_lsp_routes(rsvp::Path& path, std::vector<SubLspRoute> sub_lsps);

// The most bytes that a subobject takes, and an object with a whole route.
std::size_t wire_size(const rsvp::Hop& hop);
std::size_t wire_size(const rsvp::Route& route);

// The most that a Path or a Resv of a VPN takes before its descriptors.
inline constexpr std::size_t message_overhead = 320;

}  // namespace hydrant::extensions
