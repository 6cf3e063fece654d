// Sizes dynamic hoses from measured rates, for sites with no CE that does, and keeps each site's
// recent usage. Any number of threads may use it.
#pragma once

#include <span>

#include "controller/dynamic_hoses/hose_timeout.hpp"
#include "controller/dynamic_hoses/per_hose_state.hpp"
#include "controller/dynamic_hoses/predictor/predictor.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

struct Usage {
  Instant time;
  Rates traffic;
  HoseSize hose;  // that the traffic met
};

class UsageTracker {
 public:
  static constexpr std::size_t kept_samples = 360;

  struct Reading {
    std::string site;
    Rates traffic;
    // With a time it is safe to repeat, even after a restart: one that is no later than the site's
    // last does not count.
    std::optional<Instant> time;
  };

  struct Outcome {
    RecordPtr record;
    std::vector<HoseSize> wanted;  // for each reading; the record has less where there is no room
  };

  UsageTracker(StateManager& state_manager, Provisioning& provisioning, HoseTimeout& timeout)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        timeout_(timeout),
        usage_(state_manager) {}

  // Readings of dynamic sites of one VPN, which make one change. If it fails, none counts.
  ChangeResult<Outcome> report(const VpnSelector& selector, std::span<const Reading> readings);

  // Only keeps it: the site's CE does the sizing.
  void record_sample(const VpnRecord& record, const Site& site, Rates traffic);
  // The oldest first.
  std::vector<Usage> history(const VpnRecord& record, const Site& site);

 private:
  class ReadingBatch;

  struct Predictors {
    void observe(const Site& site, Rates traffic);
    // Within the site's range. Nothing before the first sample.
    [[nodiscard]] std::optional<HoseSize> size(const Site& site) const;

    HosePredictor send;
    HosePredictor receive;
  };

  struct SiteUsage {
    void add(Usage usage);

    Predictors predictors;
    std::deque<Usage> history;
  };

  StateManager& state_manager_;
  Provisioning& provisioning_;
  HoseTimeout& timeout_;
  PerHoseState<SiteUsage> usage_;
};

}  // namespace hydrant
