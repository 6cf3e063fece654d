// Seeded random networks and VPNs, and short ways to read a plan.
#pragma once

#include <random>
#include <string>

#include "controller/model/capacity.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

struct CaseOptions {
  bool tight = false;  // links have about the capacity of a few hoses
  bool one_way = false;
  bool bundles = false;
  bool constraints = false;
};

class CaseGenerator {
 public:
  CaseGenerator(unsigned seed, CaseOptions options) : random_(seed * 7919 + 1), options_(options) {}

  int between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }
  bool one_in(int chances) { return between(1, chances) == 1; }

  // Connected, with parallel links and costs of zero among them.
  Topology topology(int nodes, int links);
  Vpn vpn(const Topology& topology, Model model, int sites);
  Site site(const Topology& topology, int number);
  Bandwidth hose();

 private:
  Direction direction();

  std::mt19937 random_;
  CaseOptions options_;
};

// "A>B 100, B>C/2 50": the direction, any component, and the Mbit/s of each reservation.
std::string held_by(const Topology& topology, const Plan& plan);

void close_link(const Topology& topology, FreeCapacity& free, std::string_view name);

}  // namespace hydrant::test
