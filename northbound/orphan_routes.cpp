// The routes under /orphans, which list and remove the VPNs that the routers hold but the
// controller does not know.
#include <nlohmann/json.hpp>

#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

Json orphan_view(const Orphan& orphan) {
  return {
      {"vpn_id", orphan.id.value()}, {"pes", orphan.pes}, {"removing", orphan.is_being_removed}};
}

Reply list_orphans(const Call& call) {
  const Result<std::vector<Orphan>> orphans = call.controller.dispatcher.orphans();
  if (!orphans) return pass_on(orphans);
  Json items = Json::array();
  for (const Orphan& orphan : *orphans) items.push_back(orphan_view(orphan));
  return json_response({{"items", std::move(items)}});
}

Result<Orphan> requested_orphan(const Call& call) {
  const std::string& text = call.path_value("vpn_id");
  const std::optional<std::uint64_t> number = as_number(text);
  if (!number) return fail(ErrorKind::malformed, "path: vpn_id is a whole number, not '{}'", text);
  const Result<std::vector<Orphan>> orphans = call.controller.dispatcher.orphans();
  if (!orphans) return pass_on(orphans);
  for (const Orphan& orphan : *orphans) {
    if (orphan.id.value() == *number) return orphan;
  }
  return fail(ErrorKind::not_found, "there is no orphan with vpn_id {}", *number);
}

ChangeResult<> record_removal_order(const Call& call, const Orphan& orphan) {
  const auto note = [&](const Inventory& /*inventory*/,
                        Transaction& transaction) -> ChangeResult<> {
    transaction.add_event({.kind = "vpn.orphan_removing",
                           .message = fmt::format("the orphan with vpn_id {} is being torn down",
                                                  orphan.id.value())});
    return {};
  };
  return call.controller.state_manager.commit({call.caller().name, note});
}

// Waits for the orphan's teardown, and returns whether it was confirmed in time. A controller that
// loses the lead forgets its orphans even though they still exist. An orphan's absence therefore
// counts only if this controller has been the leader throughout the wait.
bool await_removal(const Controller& controller, VpnId id) {
  const std::optional<Term> term = controller.state_manager.term();
  const auto is_gone = [&](const CommittedState& committed) {
    return term && committed.leadership.term == term && !controller.dispatcher.is_orphan(id);
  };
  return controller.state_manager.wait_until(is_gone, longest_wait);
}

// Stores an event before it starts the teardown, so that the log always shows who ordered it.
Reply remove_orphan(const Call& call) {
  Result<Orphan> orphan = requested_orphan(call);
  if (!orphan) return pass_on(orphan);
  const ChangeResult<> recorded = record_removal_order(call, *orphan);
  if (!recorded) return pass_on(recorded);
  const Result<> started = call.controller.dispatcher.remove_orphan(orphan->id);
  if (!started) return pass_on(started);

  if (call.flag(wait_parameter.name) && await_removal(call.controller, orphan->id)) {
    return http::Response{.status = 204};
  }
  orphan->is_being_removed = true;
  return json_response(orphan_view(*orphan), 202);
}

}  // namespace

std::vector<Route> orphan_routes() {
  return {
      {"GET", "/orphans", {Role::viewer, true}, list_orphans},
      {"DELETE", "/orphans/{vpn_id}", {Role::operator_, true}, remove_orphan, {wait_parameter}},
  };
}

}  // namespace hydrant::api
