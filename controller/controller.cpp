#include "controller/controller.hpp"

#include <algorithm>

namespace hydrant {

Findings Controller::note_findings(Dispatcher::Session session, const TopologyPtr& topology,
                                   Findings findings) {
  dispatcher.hear(session, topology, findings);
  links.see(topology, findings.lanes);
  return findings;
}

Answer<> Controller::remove_by_force(const Subject& subject) {
  constexpr std::chrono::seconds longest_teardown{10};
  const Answer<RecordPtr> withdrawn = provisioning.remove(subject);
  if (!withdrawn) return pass_on(withdrawn);
  const VpnId id = (*withdrawn)->id;

  const auto has_outcome = [id](const Durable& durable) {
    const RecordPtr record = durable.inventory.find(id);
    return !record || record->holdup;
  };
  const auto has_vpns = [](const AgentStatus& agent) { return agent.vpns > 0; };
  if (std::ranges::any_of(dispatcher.agents(), has_vpns)) {
    journal.wait_until(has_outcome, longest_teardown);
  }
  dispatcher.expect_forced_removal(id);
  return provisioning.write_off(subject.caller, id);
}

}  // namespace hydrant
