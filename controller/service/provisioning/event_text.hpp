#pragma once

#include <string>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

std::string summary_of(const Stage& stage);

std::string describe_hose_changes(const Vpn& before, const Vpn& after);

}  // namespace hydrant
