#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

[[nodiscard]] bool try_detour(Transaction& transaction, const VpnRecord& record);

[[nodiscard]] bool try_tear_down_as_failed(Transaction& transaction, const VpnRecord& record);

}  // namespace hydrant
