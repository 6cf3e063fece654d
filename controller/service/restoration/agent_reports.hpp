// What an agent's report does to a VPN's record. These functions work on a transaction, and do
// no I/O.
//
// | The report says                          | What happens                                       |
// |------------------------------------------|----------------------------------------------------|
// | a generation that is not the current one | Nothing.                                           |
// | a fault                                  | fault_handler.hpp responds to it.                  |
// | success, with no PE pending              | The step is done; earlier stages are released.     |
// | success, but a site's PE is pending      | That PE counts as silent (silent_pe.hpp).          |
// | success, with only other PEs pending     | The step is done; their old routes stay booked.    |
// | success of a removal, with PEs pending   | The record stays, and books only their old routes. |
// | success of a removal, with none pending  | The record is removed.                             |
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// Returns whether the report is about the record's current generation, and could change anything.
bool is_relevant(const VpnRecord& record, const Report& report);

// Applies a report to the record, as the table above says.
void on_report(Transaction& transaction, const VpnRecord& record, const Report& report);

}  // namespace hydrant
