// What a failure would do: the real restoration, run on a draft that is then thrown away.
#pragma once

#include "controller/state/draft.hpp"

namespace hydrant {

struct Outage {
  std::vector<std::string> links;
  std::vector<std::string> nodes;
  std::vector<std::string> srlgs;

  [[nodiscard]] bool empty() const { return links.empty() && nodes.empty() && srlgs.empty(); }
};

struct Aftermath {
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

  Outage outage;
  std::vector<std::string> rerouted;  // every site that was served still is
  std::vector<Stranded> stranded;
  std::vector<Load> fullest;  // the few fullest arcs afterwards, the fullest first
};

// As if the network confirmed every step of these VPNs.
void settle(Draft& draft, const std::vector<RecordPtr>& records);

// The draft must include every VPN. An unknown name is `invalid`.
Result<Aftermath> what_if(Draft draft, const Outage& outage);

// Each link, node and SRLG failing alone, the worst first. It ends early, with `unavailable`, once
// `is_called_off` says so.
Result<std::vector<Aftermath>> sweep_failures(const Draft& draft,
                                              const std::function<bool()>& is_called_off = {});

}  // namespace hydrant
