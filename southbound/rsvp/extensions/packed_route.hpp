// A route as it is kept for long: about three bytes a hop, and no allocation for a short one.
#pragma once

#include <absl/container/inlined_vector.h>

#include "southbound/rsvp/extensions/route_tree.hpp"

namespace hydrant::extensions {

class PackedRoute {
 public:
  PackedRoute() = default;
  explicit PackedRoute(const rsvp::Route& route);

  [[nodiscard]] bool empty() const { return bytes_.empty(); }
  [[nodiscard]] rsvp::Route unpack() const;
  // As extensions::wire_size gives it.
  [[nodiscard]] std::size_t wire_size() const;

  bool operator==(const PackedRoute&) const = default;

 private:
  absl::InlinedVector<std::uint8_t, 24> bytes_;
};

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
