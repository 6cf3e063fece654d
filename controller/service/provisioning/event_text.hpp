// The phrases that describe a VPN and its changes in the messages of events.
#pragma once

#include <string>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// Returns words such as "3 sites (1 cut off), vpn-specific, at a cost of 1200".
std::string summary_of(const Stage& stage);

// Describes the first few sites that join, leave or are resized, and counts the rest. Each phrase
// ends in "; ".
std::string describe_hose_changes(const Vpn& before, const Vpn& after);

}  // namespace hydrant
