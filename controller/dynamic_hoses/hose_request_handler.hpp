// Joins, resizes and quits that CEs start in RSVP (Wang, figures 2 and 3). These bear no site's
// key, so the operator must choose to trust them.
#pragma once

#include "controller/model/hose_request.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

class HoseRequestHandler {
 public:
  HoseRequestHandler(StateManager& state_manager, Provisioning& provisioning, bool is_trusting)
      : state_manager_(state_manager), provisioning_(provisioning), is_trusting_(is_trusting) {}

  // All of it or nothing. Once it is granted, the VPN's next intent has it.
  ChangeResult<> grant(const HoseRequest& hose_request);

 private:
  StateManager& state_manager_;
  Provisioning& provisioning_;
  bool is_trusting_;
};

}  // namespace hydrant
