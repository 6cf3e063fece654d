#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Goes back to the settled stage, and says why. False if there is no room to get there.
[[nodiscard]] bool try_roll_back(Transaction& transaction, VpnRecord record,
                                 const std::string& cause);

}  // namespace hydrant
