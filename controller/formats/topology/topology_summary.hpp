// How a topology hangs together, for `hydrant topology check`.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

struct TopologySummary {
  std::vector<std::vector<NodeId>> pieces;  // connected within, the largest first
  std::vector<LinkId> bridges;              // the loss of one cuts its piece in two
};

TopologySummary summarise(const Topology& topology);

}  // namespace hydrant
