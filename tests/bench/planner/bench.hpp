// The parts of the planner's benchmark, and what they share.
#pragma once

#include <ctime>
#include <random>
#include <string>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::bench {

// Each prints a table.
void measure_quality();
void measure_admission();
void measure_scale();

// Prints the CPU seconds that one plan takes, on average over the VPNs of a file.
void time_plans(const std::string& topology_file, const std::string& vpn_file);

std::string contents_of(const std::string& path);

// One of the public networks, as "zoo/Cogentco.graphml". Links with no capacity get `capacity`.
Topology public_network(const std::string& file, Bandwidth capacity);

// The same network with one capacity on every link.
Topology with_capacity(const Topology& topology, Bandwidth capacity);

enum class Receive { equal, unrelated, larger };

// Sites on different PEs while there are enough, each sending 2 to 100 Mbit/s.
Vpn random_vpn(const Topology& topology, Model model, int sites, Receive receive,
               std::mt19937& random);

inline double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace hydrant::bench
