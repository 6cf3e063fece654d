// What must be true of a World. Each check returns the first breach in words, or nothing.
#pragma once

#include <string>

#include "simulation/world.hpp"

namespace hydrant::test {

std::vector<RecordPtr> records_of(World& world);

// At every moment: the ledger is the sum of the bookings, lies within capacity, and covers what
// routers hold. No teardown can confirm what a dead link or a restarted router has cut off from its
// head-end, so just after such a failure routers may hold such remains besides.
enum class Remains { none, tolerated };
std::string breach_in_motion(World& world, Remains remains);

// At rest: the ledger is the sum of the plans and equals the routers, it knows which links are
// down, no VPN crosses one or is degraded without need, and each lane holds the worst load that the
// hoses allow.
std::string breach_at_rest(World& world);

// With no VPN left: no booking, state block or label.
std::string breach_when_empty(World& world);

}  // namespace hydrant::test
