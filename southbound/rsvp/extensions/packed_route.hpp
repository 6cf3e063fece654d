// Compact forms of routes, for state that is kept a long time.
#pragma once

#include <absl/container/inlined_vector.h>

#include "southbound/rsvp/extensions/route_tree.hpp"

namespace hydrant::extensions {

// Stores a route in about three bytes a hop. A short route needs no allocation.
class PackedRoute {
 public:
  PackedRoute() = default;
  explicit PackedRoute(const rsvp::Route& route);

  [[nodiscard]] bool empty() const { return bytes_.empty(); }
  [[nodiscard]] rsvp::Route unpack() const;
  // Returns what extensions::wire_size would return for the unpacked route.
  [[nodiscard]] std::size_t wire_size() const;

  bool operator==(const PackedRoute&) const = default;

 private:
  absl::InlinedVector<std::uint8_t, 24> bytes_;
};

// A SubLspRoute whose route is packed.
struct PackedSubLspRoute {
  PackedSubLspRoute() = default;
  explicit PackedSubLspRoute(const SubLspRoute& sub_lsp)
      : route(sub_lsp.route), egress(sub_lsp.egress) {}

  [[nodiscard]] SubLspRoute unpack() const { return {egress, route.unpack()}; }

  bool operator==(const PackedSubLspRoute&) const = default;

  PackedRoute route;
  IpAddress egress;
};

}  // namespace hydrant::extensions
