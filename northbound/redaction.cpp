#include "northbound/redaction.hpp"

namespace hydrant::api {
namespace {

std::string_view wording_of(Obstacle obstacle) {
  switch (obstacle) {
    case Obstacle::reach:
      return "the network cannot reach every site";
    case Obstacle::exclusion:
      return "the exclusions leave no route to a site";
    case Obstacle::delay:
      return "no routes are within the delay bound";
    case Obstacle::capacity:
    case Obstacle::transition:
      break;
  }
  return "the network has no room for these hoses";
}

// The kinds of event that a customer may see, each with the text that replaces its message. Any
// other kind is hidden, so adding a kind of event cannot leak anything.
const std::map<std::string_view, std::string_view> event_wordings{
    {"vpn.created", "is admitted"},
    {"vpn.changed", "is changed"},
    {"vpn.resized", "follows its traffic"},
    {"vpn.hose_timed_out", "has a dynamic hose that returns to its contracted rates"},
    {"vpn.key_replaced", "has a new key for a site"},
    {"vpn.active", "is active"},
    {"vpn.degraded", "is degraded: some sites are cut off"},
    {"vpn.waiting", "waits for the network"},
    {"vpn.unconfirmed", "is unconfirmed: the controller cannot see what the network holds of it"},
    {"vpn.confirmed", "is confirmed again"},
    {"vpn.too_slow", "has a route that is slower than its delay bound"},
    {"vpn.failed", "has failed"},
    {"vpn.rolled_back", "stays as it was: the network could not carry out the change"},
    {"vpn.deleting", "is being torn down"},
    {"vpn.deleted", "is gone"}};

}  // namespace

std::string redacted_reason(const VpnRecord& record, const VpnStatus& status) {
  if (status.reason.empty()) return "";
  if (status.reason == record.reason) return "the network could not carry out the last change";
  if (record.stall && status.state != VpnState::degraded) return "it waits for the network";
  if (!record.last().cut_off.empty()) return redacted_cut_off_reason;
  if (status.state == VpnState::degraded) return "the network cannot serve every site for now";
  if (record.excess_delay_ms()) return "a route is slower than the delay bound";
  return "";
}

Rejection redact_for(const Caller& caller, Rejection rejection) {
  if (!is_customer(caller)) return rejection;
  rejection.vpns.clear();
  if (rejection.refused) {
    Refusal& refusal = rejection.refused->refusal;
    rejection.error.message = wording_of(refusal.obstacle);
    refusal = {.reason = rejection.error.message,
               .obstacle = refusal.obstacle,
               .sites = std::move(refusal.sites)};
  } else if (rejection.error.kind == ErrorKind::unavailable) {
    rejection.error.message = "this controller cannot do that for now";
  }
  return rejection;
}

std::optional<Event> redact_for(const Caller& caller, const Event& event) {
  if (!is_customer(caller)) return event;
  if (event.customer != caller.customer) return std::nullopt;
  const auto wording = event_wordings.find(event.kind);
  if (wording == event_wordings.end()) return std::nullopt;
  const bool is_named =
      event.actor == caller.name || event.actor == "network" || event.actor == "controller";
  return Event{.id = event.id,
               .time = event.time,
               .kind = event.kind,
               .actor = is_named ? event.actor : "another token",
               .message = fmt::format("VPN '{}' {}", event.vpn, wording->second),
               .vpn = event.vpn,
               .customer = event.customer};
}

}  // namespace hydrant::api
