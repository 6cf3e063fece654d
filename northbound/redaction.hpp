// What a customer's token is told. Plans, and the controller's own words for a refusal or a
// failure, would give away the backbone and what others have booked on it; so nothing that was
// written for the operator is passed on, and what is said is written afresh here.
#pragma once

#include "controller/service/provisioning/provisioning.hpp"
#include "controller/vpn_status.hpp"

namespace hydrant::api {

inline bool is_customer(const Caller& caller) {
  return !caller.customer.empty();
}

inline constexpr const char* redacted_cut_off_reason = "the network cannot serve this site for now";

// Stands for the reason of this status. It is empty if there is none that concerns the customer.
std::string redacted_reason(const VpnRecord& record, const VpnStatus& status);

Rejection redact_for(const Caller& caller, Rejection rejection);
// Nothing, if it is not the caller's to see.
std::optional<Event> redact_for(const Caller& caller, const Event& event);

}  // namespace hydrant::api
