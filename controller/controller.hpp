// The controller's parts, joined. It has no thread and no socket: `serve` gives it those, and a
// simulation drives it in virtual time.
#pragma once

#include "controller/agents/dispatcher.hpp"
#include "controller/dynamic_hoses/ce_request_handler.hpp"
#include "controller/dynamic_hoses/hose_request_handler.hpp"
#include "controller/service/provisioning/provisioning.hpp"
#include "controller/service/reconciler.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

struct Controller {
  struct Settings {
    StateManager::Settings state_manager;
    Provisioning::Settings provisioning;
    Reconciler::Settings reconciler;
    std::string site_secret;  // that the sites' keys follow from
    bool trusts_rsvp_ces = false;
    std::chrono::seconds hose_timeout = std::chrono::hours(1);
  };

  // It does nothing until the journal's `sync_with_store` has been called.
  Controller(Store& store, const Settings& settings)
      : state_manager(store, settings.state_manager),
        links(state_manager),
        dispatcher(state_manager),
        provisioning(state_manager, dispatcher, settings.provisioning),
        reconciler(state_manager, links, dispatcher, settings.reconciler),
        hose_timeout(state_manager, provisioning, settings.hose_timeout),
        usage_tracker(state_manager, provisioning, hose_timeout),
        ce_requests(state_manager, provisioning, usage_tracker, hose_timeout, settings.site_secret),
        hose_requests(state_manager, provisioning, settings.trusts_rsvp_ces) {}

  // Takes in what an agent says, at once and without the database. What is returned is then to be
  // stored, by the reconciler's `hear`.
  AgentUpdate on_agent_update(Dispatcher::Session session, const TopologyPtr& topology,
                              AgentUpdate update);

  // Tears down what routers will confirm within a few seconds, and then lets go of the VPN and its
  // booking. What may be left becomes an orphan.
  ChangeResult<> remove_by_force(const VpnSelector& selector);

  StateManager state_manager;
  LinkMonitor links;
  Dispatcher dispatcher;
  Provisioning provisioning;
  Reconciler reconciler;
  HoseTimeout hose_timeout;
  UsageTracker usage_tracker;
  CeRequestHandler ce_requests;
  HoseRequestHandler hose_requests;
};

}  // namespace hydrant
