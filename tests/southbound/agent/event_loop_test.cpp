// The event loop, between a fake driver and a real controller, over gRPC on loopback.
#include "southbound/agent/event_loop.hpp"

#include <atomic>

#include <gtest/gtest.h>

#include "controller/agents/grpc/agent_server.hpp"
#include "controller/service/maintenance/maintenance.hpp"
#include "controller/store/memory_store.hpp"
#include "tests/fixtures/topology_builder.hpp"
#include "tests/southbound/agent/fake_driver.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

const HoseRequest resize_at_a{
    HoseRequest::Kind::resize, "A", VpnId(7), HoseId(1), {5_mbps, 6_mbps}};

// The loop and the server run on threads of their own, so a test polls for what it expects.
bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + 30s;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(5ms);
  }
  return true;
}

class AgentLoop : public testing::Test {
 protected:
  AgentLoop() {
    std::ignore = controller.state_manager.sync_with_store();
    set_topology(controller.state_manager, "test", make_topology({{"A", "B"}})).value();
    server.emplace(controller, [](std::string_view header) { return header == "Bearer secret"; });
    endpoint = server->start({"127.0.0.1", 0}).value();
  }

  void start_agent(const std::string& token = "secret") {
    const auto was_frozen = [this] {
      return driver.has_messages_to_send() && freezes_before_sending.exchange(false);
    };
    loop.emplace(driver, agent::ControllerLink::Settings{{endpoint}, token, "fake"}, was_frozen);
  }

  void start_agent_and_wait() {
    start_agent();
    ASSERT_TRUE(eventually([this] { return driver.calls().topologies == 1; }));
  }

  void create_vpn() {
    const TopologyPtr topology = controller.state_manager.read([](const CommittedState& committed) {
      return committed.inventory.network()->backbone().topology;
    });
    const Vpn vpn = make_vpn(*topology, Model::pipe, {{"a", "A", 10, 10}, {"b", "B", 10, 10}});
    ASSERT_TRUE(controller.provisioning.create({"test"}, {topology, {vpn}}));
  }

  bool is_vpn_active() {
    return controller.state_manager.read([](const CommittedState& committed) {
      return committed.inventory.find("acme")->state() == VpnState::active;
    });
  }

  MemoryStore store;
  Controller controller{store, {}};
  std::optional<AgentServer> server;
  Endpoint endpoint;
  FakeDriver driver;
  std::atomic<bool> freezes_before_sending = false;
  std::optional<agent::EventLoop> loop;
};

TEST_F(AgentLoop, IntentReachesTheDriverAndItsReportMakesTheVpnActive) {
  create_vpn();
  EXPECT_FALSE(is_vpn_active());
  start_agent();
  ASSERT_TRUE(eventually([this] { return is_vpn_active(); }));

  const FakeDriver::Calls calls = driver.calls();
  EXPECT_EQ(calls.intents.at(0).vpn.name, "acme");
  EXPECT_FALSE(calls.intents.at(0).trees.empty());
  EXPECT_EQ(calls.messages_sent, 1);
}

TEST_F(AgentLoop, TurnThatFindsAFreezeSendsNothingAndTheAgentAttachesAgain) {
  freezes_before_sending = true;
  create_vpn();
  start_agent();
  ASSERT_TRUE(eventually([this] { return is_vpn_active(); }));

  const FakeDriver::Calls calls = driver.calls();
  EXPECT_EQ(calls.messages_dropped, 1);
  EXPECT_GE(calls.detachments, 1);
  EXPECT_EQ(calls.topologies, 2);
  EXPECT_EQ(calls.messages_sent, 1);
}

// This takes as long as the period of the counters, which is 5 s.
TEST_F(AgentLoop, CountersReachTheController) {
  start_agent();
  EXPECT_TRUE(eventually([this] {
    std::vector<AgentStatus> agents = controller.dispatcher.agents();
    return !agents.empty() && agents[0].counters["widgets"] == 42;
  }));
}

TEST_F(AgentLoop, HoseRequestThatTheControllerRefusesComesBackToTheDriver) {
  start_agent_and_wait();
  driver.send_from_ce(resize_at_a);
  ASSERT_TRUE(eventually([this] { return !driver.calls().refused.empty(); }));

  const HoseRequest refused = driver.calls().refused.at(0);
  EXPECT_EQ(refused.pe, "A");
  EXPECT_EQ(refused.vpn, resize_at_a.vpn);
  EXPECT_EQ(refused.hose, resize_at_a.hose);
}

TEST_F(AgentLoop, LosingTheControllerDetachesTheDriverAndHoseRequestsAreRefused) {
  start_agent_and_wait();
  server.reset();
  ASSERT_TRUE(eventually([this] { return driver.calls().detachments == 1; }));

  driver.send_from_ce(resize_at_a);
  EXPECT_TRUE(eventually([this] { return driver.calls().refused.size() == 1; }));
}

TEST_F(AgentLoop, WrongTokenEndsInARefusal) {
  start_agent("wrong");
  ASSERT_TRUE(eventually([this] { return loop->refusal().has_value(); }));
  EXPECT_EQ(driver.calls().topologies, 0);
}

TEST(DriverAbilities, ReachTellsTheControllerWhetherTheDriverAllowsAdoption) {
  for (const bool allows_adoption : {false, true}) {
    FakeDriver driver({.allows_adoption = allows_adoption});
    driver.set_topology(std::make_shared<const Topology>(make_topology({{"A", "B"}})));
    EXPECT_EQ(driver.take_output().reach.value().may_reach_others, !allows_adoption);
  }
}

}  // namespace
}  // namespace hydrant::test
