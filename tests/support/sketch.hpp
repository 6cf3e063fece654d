// Small networks and VPNs, written in a line or two of a test.
#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// How GoogleTest prints a rate.
inline void PrintTo(Bandwidth rate, std::ostream* out) {
  *out << mbps_text(rate) << " Mbit/s";
}

}  // namespace hydrant

namespace hydrant::test {

struct LinkSketch {
  std::string a;
  std::string b;
  double mbps = 1000;
  double cost = 1;
  double delay_ms = 0;
  int components = 0;  // a bundle of this many, with ids from 1, of `mbps` each
};

// Nodes come in the order in which they are first named. Links are "A-B", then "A-B#2".
Topology sketch_topology(const std::vector<LinkSketch>& links);

struct SiteSketch {
  std::string name;
  std::string pe;
  double send = 0;
  double receive = 0;
  SiteRole role = SiteRole::hub;
};

Vpn sketch_vpn(const Topology& topology, Model model, const std::vector<SiteSketch>& sites,
               std::string name = "acme");

// The first lane of the first link from one node to another.
LaneId lane_between(const Topology& topology, std::string_view from, std::string_view to);

}  // namespace hydrant::test
