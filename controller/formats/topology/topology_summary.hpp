// Finds a topology's connected components and bridges, for `hydrant topology check`.
#pragma once

#include <vector>

#include "controller/model/topology.hpp"

namespace hydrant {

struct TopologySummary {
  std::vector<std::vector<NodeId>> pieces;  // the connected components, largest first
  std::vector<LinkId> bridges;              // the links whose loss would split a piece in two
};

TopologySummary summarise(const Topology& topology);

}  // namespace hydrant
