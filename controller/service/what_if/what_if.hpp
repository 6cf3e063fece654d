// What a failure would do: the real restoration, run on a draft that is then thrown away.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

struct FailureScenario {
  std::vector<std::string> links;
  std::vector<std::string> nodes;
  std::vector<std::string> srlgs;

  [[nodiscard]] bool empty() const { return links.empty() && nodes.empty() && srlgs.empty(); }
};

struct FailureImpact {
  struct Stranded {
    std::string vpn;
    std::vector<CutOff> sites;
  };
  struct Load {
    ArcId arc;
    Bandwidth reserved;
    Bandwidth capacity;  // of the lanes that still work

    [[nodiscard]] double share() const { return reserved.mbps() / capacity.mbps(); }
  };

  FailureScenario outage;
  std::vector<std::string> rerouted;  // every site that was served still is
  std::vector<Stranded> stranded;
  std::vector<Load> fullest;  // the few fullest arcs afterwards, the fullest first
};

// As if the network confirmed every step of these VPNs.
void settle(Transaction& transaction, const std::vector<RecordPtr>& records);

// The draft must include every VPN. An unknown name is `invalid`.
Result<FailureImpact> what_if(Transaction transaction, const FailureScenario& outage);

// Each link, node and SRLG failing alone, the worst first. It ends early, with `unavailable`, once
// `should_stop` says so.
Result<std::vector<FailureImpact>> sweep_failures(const Transaction& transaction,
                                                  const std::function<bool()>& should_stop = {});

}  // namespace hydrant
