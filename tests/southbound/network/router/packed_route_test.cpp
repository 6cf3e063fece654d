// The compact forms in which a router stores explicit and recorded routes.
#include <random>

#include <gtest/gtest.h>

#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {
namespace {

using rsvp::Hop;
using rsvp::Route;

Hop any_hop(std::mt19937& random) {
  Bytes address(random() % 4 == 0 ? 16 : 4);
  for (std::uint8_t& byte : address) byte = random() % 3 == 0 ? random() : 0;
  Hop hop = Hop::strict(IpAddress::from_bytes(address));
  const auto is_rare = [&random] { return random() % 10 == 0; };
  if (is_rare()) hop.kind = static_cast<Hop::Kind>(random() % 6);
  if (is_rare()) hop.flags = random();
  if (is_rare()) hop.prefix = random();
  if (is_rare()) hop.number = random();
  hop.loose = is_rare();
  hop.upstream = is_rare();
  return hop;
}

Route any_route(std::mt19937& random, std::size_t longest) {
  Route route(random() % (longest + 1));
  for (Hop& hop : route) hop = any_hop(random);
  return route;
}

TEST(PackedRoute, GivesBackAnyRoute) {
  std::mt19937 random(1);
  for (int made = 0; made < 2000; ++made) {
    const Route route = any_route(random, 40);
    const extensions::PackedRoute packed(route);
    ASSERT_EQ(packed.unpack(), route);
    ASSERT_EQ(packed.wire_size(), extensions::wire_size(route));
  }
}

TEST(SubLspState, KeepsWhatWasRecordedWhateverTheExplicitRouteBecomes) {
  std::mt19937 random(1);
  SubLspState sub_lsp;
  for (int step = 0; step < 2000; ++step) {
    const Route asked = sub_lsp.requested.route.unpack();
    const bool as_asked = !asked.empty() && random() % 2 == 0;
    const Route recorded = as_asked ? Route(asked.begin() + 1, asked.end()) : any_route(random, 3);
    sub_lsp.set_recorded(recorded);
    ASSERT_EQ(sub_lsp.recorded(), recorded);
    sub_lsp.set_requested({IpAddress::v4(1), any_route(random, 3)});
    ASSERT_EQ(sub_lsp.recorded(), recorded);
  }
}

}  // namespace
}  // namespace hydrant::router
