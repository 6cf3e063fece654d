// The controller's parts, joined. It has no thread and no socket: `serve` gives it those, and a
// simulation drives it in virtual time.
#pragma once

#include "controller/service/broker.hpp"
#include "controller/service/dispatcher.hpp"
#include "controller/service/journal.hpp"
#include "controller/service/petitions.hpp"
#include "controller/service/provisioning.hpp"
#include "controller/service/reconciler.hpp"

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
        provisioning(journal, settings.provisioning),
        reconciler(journal, settings.reconciler),
        dispatcher(journal),
        hose_timeout(journal, provisioning, settings.hose_timeout),
        metering(journal, provisioning, hose_timeout),
        broker(journal, provisioning, metering, hose_timeout, settings.site_secret),
        petitions(journal, provisioning, settings.trusts_rsvp_ces) {}

  Journal journal;
  Provisioning provisioning;
  Reconciler reconciler;
  Dispatcher dispatcher;
  HoseTimeout hose_timeout;
  Metering metering;
  Broker broker;
  Petitions petitions;
};

}  // namespace hydrant
