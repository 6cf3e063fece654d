// Teardown confirmation, an extension beyond the drafts. RSVP does not answer a PathTear, but the
// controller must know when the bandwidth is free. A PathTear with a GENERATION object therefore
// asks for an answer, which is a PathErr with code 0 and the flag Path_State_Removed.
#pragma once

#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::extensions {

// Returns the answer which says that nothing of the LSP is left at `router` or downstream of it.
rsvp::PathErr teardown_confirmation(const LspName& name, const IpAddress& router);

bool confirms_teardown(const rsvp::PathErr& error);

}  // namespace hydrant::extensions
