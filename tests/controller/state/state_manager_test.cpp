// Tests of committing and storing changes, and of what the inventory derives from them.
#include <sstream>

#include "controller/service/provisioning/orders.hpp"
#include "controller/store/backup.hpp"
#include "tests/controller/rig.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

TEST(StateManager, ATransactionThatIsOvertakenIsDecidedAgain) {
  Rig rig(three_ways);
  int decisions = 0;
  const auto decide = [&](Transaction& transaction) {
    if (++decisions == 1) rig.provide(rig.vpn("quick", "AB", 600));
    return admit(transaction, VpnId(777), rig.vpn("slow", "AB", 600));
  };
  ASSERT_TRUE(
      rig.state_manager().commit({"test", [](auto&, auto&) { return ChangeResult<>(); }, decide}));
  EXPECT_EQ(decisions, 2);
  EXPECT_EQ(rig.booked("A", "B"), 600_mbps);
  EXPECT_EQ(rig.booked("A", "C"), 600_mbps);
}

TEST(StateManager, AfterAFailedWriteNothingChangesUntilTheStoreIsRead) {
  for (const auto failure :
       {FaultyStore::WriteFailure::lost, FaultyStore::WriteFailure::in_doubt}) {
    Rig rig{{"A", "B"}};
    rig.store.next = failure;
    EXPECT_EQ(rig.create(rig.vpn("first", "AB", 600)).error().error.kind, ErrorKind::unavailable);
    EXPECT_EQ(rig.create(rig.vpn("second", "AB", 600)).error().error.kind, ErrorKind::unavailable);
    ASSERT_TRUE(rig.state_manager().sync_with_store());
    EXPECT_EQ(rig.create(rig.vpn("second", "AB", 600)).has_value(),
              failure == FaultyStore::WriteFailure::lost);
    EXPECT_EQ(rig.booked("A", "B"), 600_mbps);
  }
}

TEST(StateManager, WhileWritesKeepFailingTheLeadIsTriedForLessAndLessOften) {
  Rig rig{{"A", "B"}};
  const auto pause_after_a_failure = [&] {
    rig.store.next = FaultyStore::WriteFailure::lost;
    EXPECT_FALSE(rig.create(rig.vpn("acme", "AB", 1)));
    int seconds = 0;
    for (; !rig.state_manager().sync_with_store() && seconds < 99; ++seconds) rig.now += 1s;
    return seconds;
  };
  for (const int seconds : {0, 1, 2, 4, 8, 8}) EXPECT_EQ(pause_after_a_failure(), seconds);
  rig.now += 1min;
  EXPECT_EQ(pause_after_a_failure(), 0);
}

TEST(StateManager, AWriteHangsOnceItHasTakenTenSeconds) {
  Rig rig{{"A", "B"}};
  std::vector<bool> was_up;
  rig.store.meanwhile = [&] {
    for (const auto time : {9s, 1s}) {
      rig.now += time;
      was_up.push_back(rig.state_manager().is_store_up());
    }
  };
  EXPECT_TRUE(rig.create(rig.vpn("first", "AB", 1)));
  EXPECT_EQ(was_up, (std::vector{true, false}));
  EXPECT_TRUE(rig.state_manager().is_store_up());
}

TEST(Inventory, ListsOnlyTheVpnsThatNeedAttention) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("hit", "AB", 1));
  rig.provide(rig.vpn("spared", "AC", 1));
  const auto needing_attention = [&] {
    return rig.state_manager().read(
        [](const CommittedState& committed) { return committed.inventory.needing_attention(); });
  };
  rig.set_link("A", "B", false);
  EXPECT_EQ(needing_attention(), (Inventory::ByName{{"hit", rig.find("hit")}}));
  rig.settle();
  EXPECT_TRUE(needing_attention().empty());
}

TEST(StateManager, OnlyTheLatestEventsAndADayOfReceiptsAreKept) {
  Rig rig({{"A", "B"}}, {.reconciler = {.kept_events = 3}});
  const Provisioning::Creation creation{
      rig.topology(), {rig.vpn("acme", "AB", 1)}, IdempotencyReceipt{"key", "request", rig.now}};
  ASSERT_TRUE(rig.controller().provisioning.create({}, creation));
  rig.provide(rig.vpn("other", "AB", 1));
  rig.pass(23h);
  EXPECT_TRUE(rig.controller().provisioning.create({}, creation));
  rig.pass(2h);
  EXPECT_FALSE(rig.controller().provisioning.create({}, creation));
  const auto events =
      rig.state_manager().read([](const CommittedState& committed) { return committed.events; });
  ASSERT_EQ(events.size(), 3U);
  // The last two events say that the VPNs have no agent.
  EXPECT_EQ(events.back().id, EventId(7));
}

TEST(StateManager, VpnIdsAreReusedAndRunningOutIsACleanRefusal) {
  Rig rig({{"A", "B"}}, {.provisioning = {.highest_id = VpnId(2)}});
  for (const char* name : {"x", "y"}) rig.provide(rig.vpn(name, "AB", 1));
  EXPECT_EQ(rig.create(rig.vpn("z", "AB", 1)).error().error.message, "all 2 VPN IDs are in use");
  const VpnId freed = rig.remove("y").value()->id;
  rig.settle();
  EXPECT_EQ(rig.create(rig.vpn("z", "AB", 1))->front()->id, freed);
}

TEST(Backup, HoldsAVpnInTheMiddleOfItsChanges) {
  Rig rig(three_ways);
  rig.provide(rig.vpn("acme", "AB", 100));
  rig.set_link("A", "B", false);
  rig.set_link("A", "C", false);
  ASSERT_TRUE(rig.replace(rig.vpn("acme", "ABD", 50)));

  const ChangeSet before = rig.store.read().value();
  std::istringstream file(backup_of(before));
  const ChangeSet after = read_backup(file).value();
  EXPECT_EQ(after.conditions, before.conditions);
  EXPECT_EQ(after.events, before.events);
  const VpnRecord& was = *before.vpns.begin()->second;
  const VpnRecord& is = *after.vpns.at(was.id);
  EXPECT_EQ(is.installed.size(), 2U);
  EXPECT_EQ(is.confirmed, is.installed.front());
  EXPECT_EQ(is.booking, was.booking);
  EXPECT_EQ(is.intent(), was.intent());
  EXPECT_EQ(is.last().layout, was.last().layout);
  EXPECT_EQ(*is.last().order, *was.last().order);
}

}  // namespace
}  // namespace hydrant::test
