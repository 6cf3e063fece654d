// Builds the state of a controller from files, so that failures can be tried with no server.
#pragma once

#include <functional>

#include "controller/state/transaction.hpp"

namespace hydrant {

using LeftOutListener = std::function<void(const std::string& vpn, const Error& why)>;

// Admits the VPNs in order to an empty backbone, as if the routers had confirmed each of them. A
// VPN that is refused is passed to `on_left_out`. The transaction is never meant to be committed.
Transaction admit_offline(Topology topology, std::vector<Vpn> vpns,
                          const LeftOutListener& on_left_out);

}  // namespace hydrant
