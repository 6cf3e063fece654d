// Redacts what the API tells a customer's token. Plans, and the controller's own messages about
// refusals and failures, would reveal the backbone and what other customers have booked on it.
// Those messages are therefore not passed on, but replaced with fixed texts.
#pragma once

#include "controller/service/provisioning/provisioning.hpp"
#include "controller/vpn_status.hpp"

namespace hydrant::api {

// Returns whether the caller's token is limited to one customer.
inline bool is_customer(const Caller& caller) {
  return !caller.customer.empty();
}

// The reason that a customer is given for any cut-off site.
inline constexpr const char* redacted_cut_off_reason = "the network cannot serve this site for now";

// Returns the text that a customer sees in place of `status.reason`. That text is empty if the
// reason does not concern the customer.
std::string redacted_reason(const VpnRecord& record, const VpnStatus& status);

// Returns the rejection as the caller may see it. It is redacted only for a customer's token.
Rejection redact_for(const Caller& caller, Rejection rejection);
// Returns the event as the caller may see it, or nothing if it is hidden from the caller.
std::optional<Event> redact_for(const Caller& caller, const Event& event);

}  // namespace hydrant::api
