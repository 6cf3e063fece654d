// Sizes dynamic hoses from measured traffic, and keeps each site's recent usage.
#pragma once

#include <span>

#include "controller/dynamic_hoses/hose_timeout.hpp"
#include "controller/dynamic_hoses/per_hose_state.hpp"
#include "controller/dynamic_hoses/predictor/predictor.hpp"
#include "controller/service/provisioning/provisioning.hpp"

namespace hydrant {

// One sample in a site's history.
struct Usage {
  Instant time;
  Rates traffic;
  HoseSize hose;  // the size that was admitted when the sample arrived
};

// Takes the usage samples that are posted to the API, runs a predictor for each hose, and resizes
// the hoses to follow the traffic. It also keeps the samples of sites whose CEs size their own
// hoses. Predictors and histories are kept in memory only. The class is thread-safe.
class UsageTracker {
 public:
  static constexpr std::size_t kept_samples = 360;  // the length of each site's history

  // One measurement of a site's traffic.
  struct Reading {
    std::string site;
    Rates traffic;
    // A reading with a time is ignored unless it is later than the site's previous one, so it can
    // safely be sent twice, even across a restart.
    std::optional<Instant> time;
  };

  struct Outcome {
    RecordPtr record;
    // For each reading, the size that the predictors wanted. `record` has a smaller size if the
    // network had no room.
    std::vector<HoseSize> wanted;
  };

  UsageTracker(StateManager& state_manager, Provisioning& provisioning, HoseTimeout& timeout)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        timeout_(timeout),
        usage_(state_manager) {}

  // Applies readings from dynamic sites of one VPN, as a single change. If the change fails, none
  // of the readings is recorded.
  ChangeResult<Outcome> report(const VpnSelector& selector, std::span<const Reading> readings);

  // Adds a sample from a CE to the site's history. The hose is not resized, because the CE sends
  // its own requests to resize it.
  void record_sample(const VpnRecord& record, const Site& site, Rates traffic);
  // Returns the site's recent samples, oldest first.
  std::vector<Usage> history(const VpnRecord& record, const Site& site);

 private:
  class ReadingBatch;

  // The predictors of one site's send and receive hoses.
  struct Predictors {
    void observe(const Site& site, Rates traffic);
    // Returns the predicted size, limited to the site's range, or nothing before the first sample.
    [[nodiscard]] std::optional<HoseSize> size(const Site& site) const;

    HosePredictor send;
    HosePredictor receive;
  };

  struct SiteUsage {
    // Appends to the history, and drops the oldest sample if the history is full.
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
