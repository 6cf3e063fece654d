// A simulated network with a stand-in for the controller: it plans with the real planner, gives the
// agent its intents, and keeps the ledger that the routers are compared with.
#pragma once

#include <map>

#include <gtest/gtest.h>

#include "controller/planner/planner.hpp"
#include "southbound/network/lab/simulation.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

using namespace std::chrono_literals;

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
  // The VPNs are then to be planned again, as their numbers have changed.
  void set_topology(Topology topology);
  void set_link(std::string_view name, bool up);
  void restart(std::string_view router) { network().restart(node(router), simulation.now()); }

  // The cheapest plan that keeps off the links named, however full the others are.
  [[nodiscard]] Layout layout(const Vpn& vpn, const std::vector<std::string>& avoided = {}) const;
  [[nodiscard]] Layout layout(Model model, const std::vector<SiteSpec>& sites,
                              const std::vector<std::string>& avoided = {}) const {
    return layout(make_vpn(topology(), model, sites), avoided);
  }

  // Each gives the agent the VPN's next generation, and lets no time pass.
  void want(unsigned vpn, Layout layout);
  void remove(unsigned vpn);
  // What a controller does when an agent connects.
  void repeat_intents();
  // The same for another agent, with a newer fencing token. The one before is not told.
  void give_all_to(std::size_t next);
  [[nodiscard]] FencingToken token() const { return token_; }
  void refuse(const Request& request);
  Intent& intent(unsigned vpn) { return vpns_.at(VpnId(vpn)).intent; }

  // Lets time pass until nothing is under way.
  void settle();
  void take_output();
  // The latest about the VPN's present generation.
  [[nodiscard]] const std::optional<Report>& report(unsigned vpn) const {
    return vpns_.at(VpnId(vpn)).report;
  }

  [[nodiscard]] Bandwidth reserved(std::string_view from, std::string_view to) const;

  // Every VPN is reported as real, along its plan's lanes. The routers hold exactly the sum of the
  // plans, and the labels of each talking pair lead along its route.
  [[nodiscard]] testing::AssertionResult is_real() const;
  [[nodiscard]] testing::AssertionResult is_empty() const;
  // Whether the label tables carry every talking pair of this layout to its receiver.
  [[nodiscard]] testing::AssertionResult carries(unsigned vpn, const Layout& layout,
                                                 bool along_its_routes) const;

  lab::Simulation simulation;
  std::size_t agent = 0;  // that is given the intents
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
