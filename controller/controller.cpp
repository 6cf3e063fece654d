#include "controller/controller.hpp"

#include <algorithm>

namespace hydrant {

AgentUpdate Controller::on_agent_update(Dispatcher::Session session, const TopologyPtr& topology,
                                        AgentUpdate update) {
  dispatcher.on_update(session, topology, update);
  links.note_states(topology, update.lanes);
  return update;
}

ChangeResult<> Controller::remove_by_force(const VpnSelector& selector) {
  constexpr std::chrono::seconds longest_teardown{10};
  const ChangeResult<RecordPtr> withdrawn = provisioning.remove(selector);
  if (!withdrawn) return pass_on(withdrawn);
  const VpnId id = (*withdrawn)->id;

  const auto has_outcome = [id](const CommittedState& committed) {
    const RecordPtr record = committed.inventory.find(id);
    return !record || record->stall;
  };
  // If no agent has any VPN, nobody can confirm the teardown, and waiting would be pointless.
  const auto has_vpns = [](const AgentStatus& agent) { return agent.vpns > 0; };
  if (std::ranges::any_of(dispatcher.agents(), has_vpns)) {
    state_manager.wait_until(has_outcome, longest_teardown);
  }
  dispatcher.expect_forced_removal(id);
  return provisioning.remove_unconfirmed(selector.caller, id);
}

}  // namespace hydrant
