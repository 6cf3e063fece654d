// What-if analysis. It predicts the effect of a failure by running the real restoration code on a
// transaction that is then thrown away.
#pragma once

#include "controller/state/transaction.hpp"

namespace hydrant {

// The links, nodes and shared risk link groups that fail together, by name.
struct FailureScenario {
  std::vector<std::string> links;
  std::vector<std::string> nodes;
  std::vector<std::string> srlgs;

  [[nodiscard]] bool empty() const { return links.empty() && nodes.empty() && srlgs.empty(); }
};

// The state of the network after restoration has finished.
struct FailureImpact {
  struct Stranded {
    std::string vpn;
    std::vector<CutOff> sites;
  };
  struct Load {
    ArcId arc;
    Bandwidth reserved;
    Bandwidth capacity;  // the total capacity of the arc's lanes that still work

    [[nodiscard]] double share() const { return reserved.mbps() / capacity.mbps(); }
  };

  FailureScenario scenario;
  // The VPNs that move, and have no more sites cut off than before.
  std::vector<std::string> rerouted;
  std::vector<Stranded> stranded;  // the VPNs that have more sites cut off than before
  std::vector<Load> fullest;       // the few fullest arcs afterwards, the fullest first
};

// Completes every step of these VPNs, as if the routers had confirmed each one.
void confirm_all_steps(Transaction& transaction, const std::vector<RecordPtr>& records);

// Returns the impact of one scenario. The transaction must include every VPN. An unknown name fails
// with `invalid`.
Result<FailureImpact> what_if(Transaction transaction, const FailureScenario& scenario);

// Returns the impact of each link, node and SRLG failing alone, the worst first. It fails with
// `unavailable` as soon as `should_stop` returns true.
Result<std::vector<FailureImpact>> sweep_failures(const Transaction& transaction,
                                                  const std::function<bool()>& should_stop = {});

}  // namespace hydrant
