// Plays recorded traffic to a VPN's dynamic hoses, through the whole system in virtual time.
#pragma once

#include "controller/model/topology.hpp"
#include "controller/reports/replay_report.hpp"

namespace hydrant {

// Returns how the hoses followed the traffic. It fails if the VPN does not fit at its contracted
// rates, or does not become active after a change.
Result<Replay> play_traffic(const Topology& topology, const Vpn& vpn,
                            std::vector<TrafficSample> traffic);

}  // namespace hydrant
