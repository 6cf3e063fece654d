// The invariants of a simulated system. Each check returns a description of the first breach that
// it finds, or an empty string.
#pragma once

#include <string>

#include "cli/simulation/system_simulation.hpp"
#include "tests/simulation/failures.hpp"

namespace hydrant::test {

std::vector<RecordPtr> records_of(SystemSimulation& world);

// Returns whether every link and router of the VPN's last stage really works.
bool is_intact(SystemSimulation& world, const VpnRecord& record);

// Checks what must hold at every moment. The ledger is the sum of the bookings, stays within
// capacity, and covers what routers hold, except for the LSPs that a failure has just severed.
std::string breach_at_any_time(SystemSimulation& world, const Failures& failures);

// Checks what must hold once failures have been noticed, whether or not they are repaired. Probes
// pass between the sites that the API says are served, unless the VPN is unconfirmed or stalled.
std::string breach_of_status(SystemSimulation& world);

// Checks that any two sites that working links connect can talk. This must hold if room is ample
// and Hydrant itself is healthy.
std::string breach_of_service(SystemSimulation& world);

// Checks what must hold at rest. Every VPN is confirmed, and none has failed after serving. The
// ledger is the sum of the plans, and equals what routers hold. The controller knows which links
// are down, and no VPN crosses such a link or is degraded without need. Each lane holds the worst
// load that the hoses allow.
std::string breach_at_rest(SystemSimulation& world);

// Checks that no booking, state block, label or hose remains once the last VPN is gone.
std::string breach_when_empty(SystemSimulation& world);

}  // namespace hydrant::test
