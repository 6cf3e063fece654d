// The controller's parts, joined. It has no thread and no socket: `serve` gives it those, and a
// simulation drives it in virtual time.
#pragma once

#include "controller/agents/dispatcher.hpp"
#include "controller/dynamic_hoses/broker.hpp"
#include "controller/dynamic_hoses/petitions.hpp"
#include "controller/service/provisioning/provisioning.hpp"
#include "controller/service/reconciler.hpp"
#include "controller/state/journal.hpp"

namespace hydrant {

struct Controller {
  struct Settings {
    Journal::Settings journal;
    Provisioning::Settings provisioning;
    Reconciler::Settings reconciler;
    std::string site_secret;  // that the sites' keys follow from
    bool trusts_rsvp_ces = false;
    std::chrono::seconds hose_timeout = std::chrono::hours(1);
  };

  // It does nothing until the journal's `keep_up` has been called.
  Controller(Store& store, const Settings& settings)
      : journal(store, settings.journal),
        links(journal),
        dispatcher(journal),
        provisioning(journal, dispatcher, settings.provisioning),
        reconciler(journal, links, dispatcher, settings.reconciler),
        hose_timeout(journal, provisioning, settings.hose_timeout),
        metering(journal, provisioning, hose_timeout),
        broker(journal, provisioning, metering, hose_timeout, settings.site_secret),
        petitions(journal, provisioning, settings.trusts_rsvp_ces) {}

  // Takes in what an agent says, at once and without the database. What is returned is then to be
  // stored, by the reconciler's `hear`.
  Findings note_findings(Dispatcher::Session session, const TopologyPtr& topology,
                         Findings findings);

  // Tears down what routers will confirm within a few seconds, and then lets go of the VPN and its
  // booking. What may be left becomes an orphan.
  Answer<> remove_by_force(const Subject& subject);

  Journal journal;
  LinkWatch links;
  Dispatcher dispatcher;
  Provisioning provisioning;
  Reconciler reconciler;
  HoseTimeout hose_timeout;
  Metering metering;
  Broker broker;
  Petitions petitions;
};

}  // namespace hydrant
