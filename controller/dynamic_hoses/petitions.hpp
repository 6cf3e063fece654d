// Joins, resizes and quits that CEs start in RSVP (Wang, figures 2 and 3). These bear no site's
// key, so the operator must choose to trust them.
#pragma once

#include "controller/model/petition.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

class Petitions {
 public:
  Petitions(Journal& journal, Provisioning& provisioning, bool is_trusting)
      : journal_(journal), provisioning_(provisioning), is_trusting_(is_trusting) {}

  // All of it or nothing. Once it is granted, the VPN's next intent has it.
  Answer<> grant(const demand::Petition& petition);

 private:
  Journal& journal_;
  Provisioning& provisioning_;
  bool is_trusting_;
};

}  // namespace hydrant
