// A simulated network with a stand-in for the controller.
#pragma once

#include <map>

#include <gtest/gtest.h>

#include "controller/planner/planner.hpp"
#include "southbound/network/lab/simulation.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

using namespace std::chrono_literals;

// Plans VPNs with the real planner, gives the agent their intents, and keeps the ledger that the
// routers are compared with.
class Bench {
 public:
  // A hose request that the agent has passed on, with its PE looked up in the topology.
  struct Request {
    HoseRequest::Kind kind = HoseRequest::Kind::resize;
    VpnId vpn;
    HoseId hose;
    NodeId pe;
    Rates sizes;

    bool operator==(const Request&) const = default;
  };

  explicit Bench(Topology topology, lab::SimulationOptions options = {});
  explicit Bench(const std::vector<LinkSpec>& links, lab::SimulationOptions options = {})
      : Bench(make_topology(links), std::move(options)) {}

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  lab::Network& network() { return simulation.network(); }
  [[nodiscard]] NodeId node(std::string_view name) const {
    return topology().find_node(name).value();
  }
  // Replaces the topology. The VPNs must then be planned again, as nodes and lanes have new IDs.
  void set_topology(Topology topology);
  void set_link(std::string_view name, bool up);
  void restart(std::string_view router) { network().restart(node(router), simulation.now()); }

  // Returns the cheapest plan that keeps off the named links, however full the others are.
  [[nodiscard]] Layout layout(const Vpn& vpn, const std::vector<std::string>& avoided = {}) const;
  [[nodiscard]] Layout layout(Model model, const std::vector<SiteSpec>& sites,
                              const std::vector<std::string>& avoided = {}) const {
    return layout(make_vpn(topology(), model, sites), avoided);
  }

  // `want` and `remove` give the agent the VPN's next generation, without advancing the clock.
  void want(unsigned vpn, Layout layout);
  void remove(unsigned vpn);
  // Submits every intent again, as a controller does when an agent connects.
  void repeat_intents();
  // Submits every intent to another agent, with a newer fencing token. The former agent is not
  // told.
  void give_all_to(std::size_t next);
  [[nodiscard]] FencingToken token() const { return token_; }
  // Has the agent refuse a CE's request.
  void refuse(const Request& request);
  Intent& intent(unsigned vpn) { return vpns_.at(VpnId(vpn)).intent; }

  // Lets time pass until nothing is under way.
  void settle();
  // Moves the agent's output into the reports and the public members below.
  void take_output();
  // Returns the latest report about the VPN's present generation.
  [[nodiscard]] const std::optional<Report>& report(unsigned vpn) const {
    return vpns_.at(VpnId(vpn)).report;
  }

  [[nodiscard]] Bandwidth reserved(std::string_view from, std::string_view to) const;

  // Checks three things. Every VPN is reported without a fault and on its plan's lanes. The
  // routers hold exactly the sum of the plans. The labels lead each pair of sites that talk along
  // its route.
  [[nodiscard]] testing::AssertionResult is_real() const;
  // Checks `is_real`, and that the routers hold no state at all.
  [[nodiscard]] testing::AssertionResult is_empty() const;
  // Checks that the label tables carry packets between every pair of this layout's sites that talk.
  [[nodiscard]] testing::AssertionResult carries(unsigned vpn, const Layout& layout,
                                                 bool along_its_routes) const;

  lab::Simulation simulation;
  std::size_t agent = 0;  // the index of the agent that gets the intents
  std::vector<LaneState> lane_states;
  std::vector<AuditResult> audits;
  Reach reach;
  FencingToken newer_token;
  std::vector<Request> requests;

 private:
  struct ManagedVpn {
    Intent intent;
    Layout layout;
    std::optional<Report> report;
  };

  Bench(const std::shared_ptr<const Topology>& topology, lab::SimulationOptions options);
  void submit(ManagedVpn& vpn);

  std::shared_ptr<const Topology> topology_;
  Planner planner_;
  FencingToken token_;
  std::map<VpnId, ManagedVpn> vpns_;
};

// Names a test by its model.
std::string model_name(const testing::TestParamInfo<Model>& info);

}  // namespace hydrant::test
