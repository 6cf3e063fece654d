// What happens when a router refuses a new VPN or a change. The controller closes the refused lanes
// to the VPN and tries a detour, a few times. When no detour is left, a change is rolled back
// (rollback.hpp), and a VPN that has never served fails. `action_for_refusal` in
// recovery_policy.cpp makes these choices, and also covers a VPN that has no change under way or is
// being restored.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Starts a new plan for the VPN's latest order, without the lanes that routers have refused. Its
// first step clears away what the refused step has left: it returns to what routers last confirmed,
// or tears everything down if they have confirmed nothing. Returns false if there is no such plan,
// or if the plan cannot be started.
[[nodiscard]] bool try_detour(Transaction& transaction, const VpnRecord& record);

// Starts to tear down whatever was set up. Once routers confirm that, the VPN is `failed`, and
// keeps its record but no booking. Returns false if the teardown cannot be started.
[[nodiscard]] bool try_tear_down_as_failed(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant
