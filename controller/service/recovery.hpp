// What the network's news does to a VPN: confirmations, faults and dead links. Each acts on a
// draft, and does no I/O.
#pragma once

#include "controller/service/draft.hpp"

namespace hydrant {

// Whether a report is about the generation that the record waits for or holds, and tells anything.
bool is_news(const VpnRecord& record, const Report& report);

// Moves on after a confirmation. After a fault it plans around what refused, a few times, and then
// goes back to what the VPN was; or, if it never was anything, lets it fail.
void take_report(Draft& draft, const VpnRecord& record, const Report& report);

// Whether it holds, or is heading for, a lane that is down.
bool is_broken(const Network& network, const VpnRecord& record);

// Moves a broken VPN, with as many of its sites as can be served.
void restore(Draft& draft, const VpnRecord& record);

// Serves more of a degraded VPN's sites, if it can. Returns whether it does.
bool heal(Draft& draft, const VpnRecord& record);

// Asks again for a teardown that failed.
void insist(Draft& draft, const VpnRecord& record);

}  // namespace hydrant
