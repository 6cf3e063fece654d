// Handles the requests that CEs send in RSVP to join a VPN, resize a hose or leave a VPN
// (draft-wang-mpls-rsvp-te-00, figures 2 and 3).
#pragma once

#include "controller/model/hose_request.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

// Turns a hose request into a change of the VPN. These requests are not signed with a site's key,
// so all are refused unless the operator has chosen to trust them.
class HoseRequestHandler {
 public:
  HoseRequestHandler(StateManager& state_manager, Provisioning& provisioning, bool trusts_rsvp_ces)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        trusts_rsvp_ces_(trusts_rsvp_ces) {}

  // Grants the request in full, or fails and changes nothing. A granted change reaches the agent in
  // the VPN's next intent.
  ChangeResult<> grant(const HoseRequest& request);

 private:
  StateManager& state_manager_;
  Provisioning& provisioning_;
  bool trusts_rsvp_ces_;
};

}  // namespace hydrant
