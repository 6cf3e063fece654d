// The whole controller, assembled from its parts.
#pragma once

#include "controller/agents/dispatcher.hpp"
#include "controller/dynamic_hoses/ce_request_handler.hpp"
#include "controller/dynamic_hoses/hose_request_handler.hpp"
#include "controller/service/provisioning/provisioning.hpp"
#include "controller/service/reconciler.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

// Creates the controller's parts and connects them. It has no threads and no sockets. `hydrant
// serve` adds both, while a simulation drives the same object in virtual time.
struct Controller {
  struct Settings {
    StateManager::Settings state_manager;
    Provisioning::Settings provisioning;
    Reconciler::Settings reconciler;
    std::string site_secret;  // the secret from which the sites' keys are derived
    bool trusts_rsvp_ces = false;
    std::chrono::seconds hose_timeout = std::chrono::hours(1);
  };

  // The controller refuses all changes until the state manager's `sync_with_store` has been called.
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

  // Applies an agent's update to what is kept in memory, without waiting for the database. The
  // caller then stores the returned update with `Reconciler::store_update`.
  AgentUpdate on_agent_update(Dispatcher::Session session, const TopologyPtr& topology,
                              AgentUpdate update);

  // Starts the VPN's teardown, gives routers up to ten seconds to confirm it, and then removes the
  // record and its booking in any case. Whatever routers still hold becomes an orphan.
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
