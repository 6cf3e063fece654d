// What must be true of a World. Each check returns the first breach in words, or nothing.
#pragma once

#include <string>

#include "cli/simulation/world.hpp"
#include "tests/simulation/failures.hpp"

namespace hydrant::test {

std::vector<RecordPtr> records_of(World& world);

// Whether every link and router of its last stage really works.
bool is_intact(World& world, const VpnRecord& record);

// At every moment: the ledger is the sum of the bookings, lies within capacity, and covers what
// routers hold, but for the LSPs that a failure has just severed from their head-ends.
std::string breach_at_any_time(World& world, const Failures& failures);

// Once failures have been noticed, mended or not: each site that the API says is served gets its
// probes through, unless the VPN says that it is unconfirmed or is held up.
std::string breach_of_status(World& world);

// Where room is ample and Hydrant itself is well: any two sites that working links join can talk.
std::string breach_of_service(World& world);

// At rest: every VPN is confirmed and none has failed after serving; the ledger is the sum of the
// plans and equals the routers; it knows which links are down; no VPN crosses one or is degraded
// without need; and each lane holds the worst load that the hoses allow.
std::string breach_at_rest(World& world);

// With no VPN left: no booking, state block, label or hose.
std::string breach_when_empty(World& world);

}  // namespace hydrant::test
