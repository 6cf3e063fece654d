// Tests of the dispatcher: ownership, fencing, confirmation and orphans.
#include "controller/vpn_status.hpp"
#include "tests/controller/rig.hpp"

namespace hydrant::test {
namespace {

using namespace std::literals;

// Returns the links from A to each of B to Z.
std::vector<LinkSpec> star() {
  std::vector<LinkSpec> links;
  for (char pe = 'B'; pe <= 'Z'; ++pe) links.push_back({"A", {pe}});
  return links;
}

std::set<VpnId> ids_in(const std::vector<Intent>& intents) {
  std::set<VpnId> ids;
  for (const Intent& intent : intents) ids.insert(intent.id);
  return ids;
}

// The tests play the agents' part themselves. A string of letters stands for a set of PEs.
class Dispatching : public testing::Test {
 protected:
  using Session = Dispatcher::Session;

  Session attach(const std::string& name, std::string_view pes = "ABCDEFGHIJKLMNOPQRSTUVWXYZ") {
    const Session session = dispatcher.attach(name).value();
    reach(session, pes);
    return session;
  }

  void reach(Session session, std::string_view pes) {
    Reach reached;
    for (const char pe : pes) reached.pes.push_back(node(pe));
    send_update(session, {.reach = reached});
  }

  Dispatch take(Session session) {
    Dispatch dispatch = dispatcher.take_dispatch(session).value();
    if (dispatch.token != FencingToken()) tokens[session] = dispatch.token;
    return dispatch;
  }

  void send_update(Session session, AgentUpdate update) {
    update = rig.controller().on_agent_update(session, rig.topology(), std::move(update));
    EXPECT_TRUE(
        rig.controller().reconciler.store_update(rig.topology(), update.lanes, update.reports));
  }

  // Reports success for the VPN's current generation, with the last fencing token that the session
  // has received.
  void confirm(Session session, const std::string& name) {
    const Intent intent = rig.find(name)->intent();
    send_update(session, {.reports = {{.id = intent.id,
                                       .generation = intent.generation,
                                       .token = tokens[session]}}});
  }

  NodeId node(char name) { return rig.topology()->find_node(std::string{name}).value(); }
  VpnStatus status(const std::string& name) {
    return StatusView(rig.controller()).of(*rig.find(name));
  }

  Rig rig{star()};
  Dispatcher& dispatcher = rig.controller().dispatcher;
  std::map<Session, FencingToken> tokens;
};

TEST_F(Dispatching, EachGenerationIsSentOnceAndEverythingToANewSession) {
  const Session first = attach("one");
  EXPECT_NE(take(first).topology, nullptr);
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 1)));
  EXPECT_EQ(take(first).intents, std::vector{rig.find("acme")->intent()});
  confirm(first, "acme");
  EXPECT_EQ(rig.state("acme"), VpnState::active);
  EXPECT_TRUE(take(first).empty());

  dispatcher.detach(first);
  EXPECT_EQ(take(attach("one")).intents.size(), 1U);
}

TEST_F(Dispatching, ASecondAgentOfTheSameNameIsRefused) {
  const Session first = attach("one");
  EXPECT_EQ(dispatcher.attach("one").error().kind, ErrorKind::conflict);
  EXPECT_TRUE(dispatcher.take_dispatch(first));
}

TEST_F(Dispatching, AgentsHandOverTheirShareUnderANewTokenAndTakeItBack) {
  for (const LinkSpec& link : star()) ASSERT_TRUE(rig.create(rig.vpn(link.b, link.b + "A", 1)));
  const Session one = attach("one");
  EXPECT_EQ(take(one).intents.size(), star().size());
  const FencingToken first_token = tokens[one];

  const Session two = attach("two");
  const std::set<VpnId> share = ids_in(take(two).intents);
  const std::vector<VpnId> given = take(one).handed_over;
  EXPECT_EQ(std::set(given.begin(), given.end()), share);
  EXPECT_GT(share.size(), 3U);
  EXPECT_LT(share.size(), star().size() - 3);
  EXPECT_TRUE(is_newer(tokens[two], first_token));
  EXPECT_EQ(tokens[one], tokens[two]);

  dispatcher.detach(two);
  EXPECT_EQ(ids_in(take(one).intents), share);
  EXPECT_TRUE(is_newer(tokens[one], tokens[two]));
}

TEST_F(Dispatching, AVpnGoesToTheAgentThatReachesTheMostOfItsPes) {
  ASSERT_TRUE(rig.create(rig.vpn("acme", "ABC", 1)));
  const Session blind = attach("blind", "");
  EXPECT_TRUE(take(blind).intents.empty());
  const Session partial = attach("partial", "AB");
  EXPECT_EQ(take(partial).intents.size(), 1U);
  const Session whole = attach("whole", "ABC");
  EXPECT_EQ(take(whole).intents.size(), 1U);

  reach(whole, "A");
  const Dispatch back = take(partial);
  // The VPN returns to this agent, which must first forget what it knew of the VPN.
  EXPECT_EQ(back.handed_over.size(), 1U);
  EXPECT_EQ(back.intents.size(), 1U);
}

TEST_F(Dispatching, OnlyTheOwnersReportCountsAndOnlyFromItsPresentOwnership) {
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 1)));
  const Session one = attach("one", "A");
  take(one);
  const Session two = attach("two", "AB");
  confirm(one, "acme");
  EXPECT_EQ(rig.state("acme"), VpnState::signalling);

  dispatcher.detach(two);
  confirm(one, "acme");
  EXPECT_EQ(rig.state("acme"), VpnState::signalling);
  take(one);
  confirm(one, "acme");
  EXPECT_EQ(rig.state("acme"), VpnState::active);
}

TEST_F(Dispatching, AnAgentWhoseReportsStopIsDroppedAndItsVpnsMove) {
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 1)));
  const Session hung = attach("hung", "AB");
  const Session other = attach("other", "A");
  for (int second = 0; second < 19; ++second) {
    rig.pass(1s);
    dispatcher.set_counters(other, {});
    EXPECT_TRUE(dispatcher.take_dispatch(hung));
    EXPECT_TRUE(take(other).intents.empty());
  }
  rig.pass(1s);
  EXPECT_EQ(dispatcher.take_dispatch(hung).error().message, "it has reported nothing for 20 s");
  EXPECT_EQ(take(other).intents.size(), 1U);
}

TEST_F(Dispatching, AnAgentOfTheFirstReleaseIsTakenToReachEverythingAndNeedsNoToken) {
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 1)));
  const Session old = dispatcher.attach("old", false).value();
  EXPECT_EQ(dispatcher.take_dispatch(old)->intents.size(), 1U);
  confirm(old, "acme");
  EXPECT_EQ(rig.state("acme"), VpnState::active);
  EXPECT_FALSE(status("acme").unconfirmed_since);
}

TEST_F(Dispatching, TheTokenIsRaisedPastOneThatRoutersHaveFromAnotherController) {
  const Session one = attach("one");
  take(one);
  const FencingToken theirs(tokens[one].value() + (1ULL << 62U));
  send_update(one, {.newer_token = theirs});
  EXPECT_TRUE(is_newer(take(one).token, theirs));
}

TEST_F(Dispatching, AVpnIsUnconfirmedWhileItsAgentIsAwayOrMissesOneOfItsPes) {
  const Session one = attach("one");
  ASSERT_TRUE(rig.create(rig.vpn("acme", "AB", 1)));
  take(one);
  confirm(one, "acme");
  reach(one, "A");
  EXPECT_EQ(status("acme").unconfirmed_since, rig.now);
  reach(one, "AB");
  EXPECT_FALSE(status("acme").unconfirmed_since);

  dispatcher.detach(one);
  const Instant since = rig.now;
  rig.pass(6s);
  EXPECT_EQ(rig.find("acme")->unconfirmed_since, since);
  const Session two = attach("two");
  take(two);
  EXPECT_EQ(status("acme").unconfirmed_since, since);
  confirm(two, "acme");
  rig.pass(1s);
  EXPECT_FALSE(rig.find("acme")->unconfirmed_since);
  EXPECT_EQ(rig.count_events("vpn.unconfirmed"), 1);
  EXPECT_EQ(rig.count_events("vpn.confirmed"), 1);
}

TEST_F(Dispatching, AnAuditThatWasOvertakenByADeletionMakesNoOrphan) {
  const Session one = attach("one");
  const VpnId id = rig.create(rig.vpn("acme", "AB", 1)).value().front()->id;
  ASSERT_TRUE(rig.remove("acme"));
  take(one);
  confirm(one, "acme");
  send_update(one, {.audits = {{node('A'), {id, VpnId(77)}}}});
  ASSERT_EQ(dispatcher.orphans()->size(), 1U);
  EXPECT_EQ(dispatcher.orphans()->front().id, VpnId(77));
  send_update(one, {.audits = {{node('A'), {}}}});
  EXPECT_TRUE(dispatcher.orphans()->empty());
}

TEST_F(Dispatching, AnAgentOfTheFirstReleaseGivesWayThoughItClaimsMorePes) {
  const Session old = dispatcher.attach("old", false).value();
  ASSERT_TRUE(rig.create(rig.vpn("acme", "ABC", 1)));
  EXPECT_EQ(take(old).intents.size(), 1U);
  EXPECT_EQ(take(attach("new", "AB")).intents.size(), 1U);
}

TEST_F(Dispatching, PlainLspsStayWithTheAgentThatKeepsThemUp) {
  const auto attach_plain = [&](const std::string& name, std::vector<VpnId> maintained) {
    const Session session = dispatcher.attach(name).value();
    send_update(session, {.reach = Reach{{node('A'), node('B')}, true},
                          .audits = {{node('A'), std::move(maintained), false}}});
    return session;
  };
  std::vector<VpnId> maintained{VpnId(77)};
  for (const LinkSpec& link : star()) {
    maintained.push_back(rig.create(rig.vpn(link.b, link.b + "A", 1)).value().front()->id);
  }
  const Session early = attach_plain("early", {});
  const Session maintainer = attach_plain("keeper", maintained);
  EXPECT_EQ(take(maintainer).intents.size(), star().size());

  const Session late = attach_plain("late", {});
  send_update(maintainer, {.reach = Reach{{node('B')}, true}});
  ASSERT_TRUE(dispatcher.remove_orphan(VpnId(77)));
  EXPECT_EQ(ids_in(take(maintainer).intents), std::set{VpnId(77)});
  EXPECT_TRUE(take(early).intents.empty());
  EXPECT_TRUE(take(late).intents.empty());
}

TEST_F(Dispatching, ANewVpnDoesNotTakeTheIdOfAnOrphan) {
  send_update(attach("one"), {.audits = {{node('A'), {VpnId(1)}}}});
  EXPECT_EQ(rig.create(rig.vpn("acme", "AB", 1)).value().front()->id, VpnId(2));
}

TEST_F(Dispatching, ALinkFailureShowsThoughItCannotBeStored) {
  const Session one = attach("one");
  rig.provide(rig.vpn("acme", "AB", 1));
  rig.controller().on_agent_update(one, rig.topology(), {.lanes = {{rig.lane("A", "B"), false}}});
  EXPECT_EQ(status("acme").state, VpnState::signalling);
  rig.now += 1s;
  EXPECT_EQ(status("acme").state, VpnState::degraded);
  EXPECT_EQ(status("acme").reason,
            "link A-B toward B is down, and the VPN cannot move until the database is back");
}

}  // namespace
}  // namespace hydrant::test
