// What an agent's report does to a VPN's record. It acts on a draft, and does no I/O.
//
// | the report says                     | the record                                             |
// |-------------------------------------|--------------------------------------------------------|
// | another generation than the current | stays as it is                                         |
// | a fault                             | goes as recovery_policy.hpp says                       |
// | success, with no PE pending         | takes its first step, and lets go of what came before  |
// | success, with a served PE pending   | waits for that PE                                      |
// | success, with other PEs pending     | takes its first step, and books what they may hold     |
// | the same, for a removal             | stays, and books only what they may hold               |
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Whether a report is about the generation that the record waits for or holds, and tells anything.
bool is_relevant(const VpnRecord& record, const Report& report);

void on_report(Transaction& transaction, const VpnRecord& record, const Report& report);

}  // namespace hydrant
