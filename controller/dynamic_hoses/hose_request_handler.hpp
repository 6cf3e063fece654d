// Joins, resizes and quits that CEs start in RSVP (Wang, figures 2 and 3). These bear no site's
// key, so the operator must choose to trust them.
#pragma once

#include "controller/model/hose_request.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

class HoseRequestHandler {
 public:
  HoseRequestHandler(StateManager& state_manager, Provisioning& provisioning, bool trusts_rsvp_ces)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        trusts_rsvp_ces_(trusts_rsvp_ces) {}

  // All of it or nothing. Once it is granted, the VPN's next intent has it.
  ChangeResult<> grant(const HoseRequest& request);

 private:
  StateManager& state_manager_;
  Provisioning& provisioning_;
  bool trusts_rsvp_ces_;
};

}  // namespace hydrant
