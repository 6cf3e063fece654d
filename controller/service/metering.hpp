// Sizes dynamic hoses from measured rates, for sites with no CE that does, and keeps each site's
// recent usage. Any number of threads may use it.
#pragma once

#include <span>

#include "controller/service/hose_memory.hpp"
#include "controller/service/provisioning.hpp"
#include "demand/predictor.hpp"

namespace hydrant {

struct Usage {
  Instant time;
  demand::Rates traffic;
  HoseSize hose;  // that the traffic met
};

class Metering {
 public:
  static constexpr std::size_t kept_samples = 360;

  struct Reading {
    std::string site;
    demand::Rates traffic;
    // With a time it is safe to repeat: one that is no later than the site's last does not count.
    std::optional<Instant> time;
  };

  struct Outcome {
    RecordPtr record;
    std::vector<HoseSize> wanted;  // for each reading; the record has less where there is no room
  };

  Metering(Journal& journal, Provisioning& provisioning)
      : journal_(journal), provisioning_(provisioning), meters_(journal) {}

  // Readings of dynamic sites of one VPN, which make one change.
  Answer<Outcome> report(const Subject& subject, std::span<const Reading> readings);

  // Only keeps it: the site's CE does the sizing.
  void note(const VpnRecord& record, const Site& site, demand::Rates traffic);
  // The oldest first.
  std::vector<Usage> history(const VpnRecord& record, const Site& site);

 private:
  struct Meter {
    void keep(Usage usage);
    HoseSize take(const Reading& reading, Usage usage);

    demand::Predictor send;
    demand::Predictor receive;
    std::optional<Instant> last_time;
    std::deque<Usage> history;
  };

  Journal& journal_;
  Provisioning& provisioning_;
  HoseMemory<Meter> meters_;
};

}  // namespace hydrant
