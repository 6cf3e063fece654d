// The parts of the planner's benchmark, and what they share.
#pragma once

#include <ctime>
#include <random>
#include <string>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::bench {

// Each of these runs one part of the benchmark, and prints a table.
void measure_quality();
void measure_admission();
void measure_scale();

// Prints the CPU seconds that one plan takes, on average over the VPNs of a file.
void time_plans(const std::string& topology_file, const std::string& vpn_file);

std::string contents_of(const std::string& path);

// Reads one of the public networks, such as "zoo/Cogentco.graphml". Links for which the file gives
// no capacity get `capacity`.
Topology public_network(const std::string& file, Bandwidth capacity);

// Returns a copy of the topology in which every link has this capacity.
Topology with_capacity(const Topology& topology, Bandwidth capacity);

// How a site's receive hose relates to its send hose.
enum class Receive { equal, unrelated, larger };

// Makes a VPN whose sites each send 2 to 100 Mbit/s. The sites are on different PEs as long as
// there are enough PEs.
Vpn random_vpn(const Topology& topology, Model model, int sites, Receive receive,
               std::mt19937& random);

inline double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace hydrant::bench
