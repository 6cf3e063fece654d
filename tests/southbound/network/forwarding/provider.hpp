// A whole network in virtual time, and traffic matrices for the VPNs on it.
#pragma once

#include <random>

#include <gtest/gtest.h>

#include "cli/simulation/system_simulation.hpp"
#include "southbound/network/lab/traffic_generator.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

using Flows = std::vector<lab::Flow>;

class Provider {
 public:
  explicit Provider(const Topology& topology) : world(topology) {}
  explicit Provider(const std::vector<LinkSpec>& links) : world(make_topology(links)) {}

  lab::Network& network() { return world.lab().network(); }
  const Topology& topology() { return network().topology(); }

  // Creates the VPN, and runs the network until the VPN is active.
  RecordPtr create(const Vpn& vpn);
  RecordPtr create(Model model, const std::vector<SiteSpec>& sites, std::string name = "acme") {
    return create(make_vpn(topology(), model, sites, std::move(name)));
  }
  // Orders a change to the VPN, but does not advance the clock.
  void amend(const std::string& name, const std::function<void(Vpn&)>& edit);
  RecordPtr record(const std::string& name);

  lab::TrafficResult play(const Flows& flows,
                          session::Duration duration = lab::TrafficGenerator::window) {
    return lab::play(network(), flows, duration).value();
  }

  SystemSimulation world;
};

// Returns a ring with chords and ample capacity. Some links are parallel, and some are bundles.
std::vector<LinkSpec> random_ring(std::mt19937_64& random, std::size_t nodes);
// Returns sites for a ring from `random_ring`. Hoses range from a few kbit/s to hundreds of Gbit/s,
// and sites may share a PE.
std::vector<SiteSpec> random_sites(std::mt19937_64& random, std::size_t nodes, bool has_spokes);

lab::Flow flow_of(const VpnRecord& record, std::string_view from, std::string_view to,
                  Bandwidth rate);

// Returns a matrix within the hoses to which no traffic can be added, with a flow between all sites
// that may talk.
Flows random_matrix(const VpnRecord& record, std::mt19937_64& random);
// Returns the matrix within the hoses that puts the most traffic on this lane.
Flows worst_matrix(const VpnRecord& record, LaneId lane);

// Checks that something was sent, that all of it arrived, and that no lane carried more than was
// reserved on it.
testing::AssertionResult is_delivered_within_reservations(const Topology& topology,
                                                          const lab::TrafficResult& result);

std::string model_label(const testing::TestParamInfo<Model>& info);

}  // namespace hydrant::test
