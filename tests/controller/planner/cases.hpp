// Seeded random networks and VPNs for the planner's tests, and helpers to read a plan and to fail a
// link.
#pragma once

#include <random>
#include <string>

#include "controller/model/capacity.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

// The difficulties that a random case may have.
struct CaseOptions {
  bool tight = false;    // links have about the capacity of a few hoses
  bool one_way = false;  // a link may differ between its two directions
  bool bundles = false;
  bool constraints = false;  // a VPN may have exclusions and a bound on delay
};

// Makes random topologies, VPNs and sites. The same seed always gives the same ones.
class CaseGenerator {
 public:
  CaseGenerator(unsigned seed, CaseOptions options) : random_(seed * 7919 + 1), options_(options) {}

  int between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }
  bool one_in(int chances) { return between(1, chances) == 1; }

  // The topology is connected, and may have parallel links and links that cost nothing.
  Topology topology(int nodes, int links);
  Vpn vpn(const Topology& topology, Model model, int sites);
  Site site(const Topology& topology, int number);
  Bandwidth hose();

 private:
  Direction direction();

  std::mt19937 random_;
  CaseOptions options_;
};

// Lists the direction, the component if any, and the Mbit/s of each reservation, as in "A>B 100,
// B>C/2 50".
std::string held_by(const Topology& topology, const Plan& plan);

void close_link(const Topology& topology, FreeCapacity& free, std::string_view name);

}  // namespace hydrant::test
