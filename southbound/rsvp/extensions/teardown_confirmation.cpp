#include "southbound/rsvp/extensions/teardown_confirmation.hpp"

namespace hydrant::extensions {

rsvp::PathErr teardown_confirmation(const LspName& name, const IpAddress& router) {
  return {.session = name.session,
          .error = {.node = router, .flags = rsvp::ErrorSpec::path_state_removed},
          .senders = {{name.sender}}};
}

bool confirms_teardown(const rsvp::PathErr& error) {
  return error.error.code == rsvp::ErrorCode::confirmation;
}

}  // namespace hydrant::extensions
