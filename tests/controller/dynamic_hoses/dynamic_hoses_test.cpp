// Tests of dynamic hoses: usage samples that are wrong, repeated or missing, and the keys of sites.
#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/service/provisioning/orders.hpp"
#include "tests/controller/rig.hpp"

namespace hydrant::test::dynamic_hoses {
namespace {

using namespace std::chrono_literals;

// The size of a hose after a first sample of 500 Mbit/s. The predictor adds a margin of three
// deviations, and after one sample the deviation is 15/16 of a tenth of that sample.
const Bandwidth hose_for_500 = 640'625_kbps;

// Provides the VPN "acme", whose sites A and B have 100 Mbit/s each way and may rise to 800.
class DynamicHoses : public testing::Test {
 protected:
  explicit DynamicHoses(Controller::Settings settings = {.trusts_rsvp_ces = true})
      : rig({{"A", "B"}}, std::move(settings)), acme(rig.vpn("acme", "AB", 100)) {
    for (Site& site : acme.sites) site.dynamic = {800_mbps, 800_mbps};
    rig.provide(acme);
  }

  bool try_sample(const std::string& site, Bandwidth send, std::optional<Instant> time = {}) {
    const UsageTracker::Reading reading{site, {send, {}}, time};
    return rig.controller().usage_tracker.report({{"test"}, "acme"}, {&reading, 1}).has_value();
  }
  void sample(const std::string& site, Bandwidth send, std::optional<Instant> time = {}) {
    EXPECT_TRUE(try_sample(site, send, time));
    rig.settle();
  }
  void wait(std::chrono::seconds time) {
    rig.now += time;
    EXPECT_TRUE(rig.controller().hose_timeout.expire());
    rig.settle();
  }

  Site site(const std::string& name) { return *site_named(rig.find("acme")->vpn(), name).value(); }
  Bandwidth hose(const std::string& name) {
    return admitted_size(*rig.find("acme"), site(name)).send;
  }
  std::size_t samples_of(const std::string& name) {
    return rig.controller().usage_tracker.history(*rig.find("acme"), site(name)).size();
  }
  ce_protocol::Key key(const std::string& name) {
    return rig.controller().ce_requests.key_of(*rig.find("acme"), site(name));
  }
  void replace_key(const std::string& name) {
    const auto decide = [&](Transaction& transaction, const VpnRecord& record) {
      replace_site_key(transaction, record, site(name));
      return ChangeResult<>();
    };
    EXPECT_TRUE(rig.controller().provisioning.change({{"test"}, "acme"}, decide));
  }

  // Sends the empty query that A's CE sends at each interval, and returns the answer's result code.
  ce_protocol::ResultCode poll(const ce_protocol::Key& signer, std::uint64_t number) {
    const Term term = rig.state_manager().term().value();
    const ce_protocol::Message query{.vpn = rig.find("acme")->id,
                                     .term = term.database + term.epoch,
                                     .number = number,
                                     .source = site("A").hose};
    const auto answer =
        rig.controller().ce_requests.handle({.pe = "A", .datagram = signer.sign(query)});
    return ce_protocol::decode(answer.value().datagram).value().result_code;
  }

  Rig rig;
  Vpn acme;
};

TEST_F(DynamicHoses, ASpikeCountsAsTheMaximumAndIsSoonForgotten) {
  for (int i = 0; i < 30; ++i) {
    sample("A", 200_mbps);
    sample("B", 200_mbps);
  }
  sample("A", 50'000'000_mbps);
  sample("B", 800_mbps);
  EXPECT_EQ(hose("A"), 800_mbps);
  for (int i = 0; i < 3; ++i) {
    sample("A", 200_mbps);
    sample("B", 200_mbps);
    EXPECT_LT(hose("A"), 800_mbps);
    EXPECT_EQ(hose("A"), hose("B"));
  }
}

TEST_F(DynamicHoses, ASampleThatCouldNotBeStoredCountsWhenItIsRepeated) {
  rig.store.next = FaultyStore::WriteFailure::lost;
  EXPECT_FALSE(try_sample("A", 500_mbps, rig.now));
  EXPECT_EQ(samples_of("A"), 0U);
  ASSERT_TRUE(rig.state_manager().sync_with_store());
  sample("A", 500_mbps, rig.now);
  EXPECT_EQ(hose("A"), hose_for_500);
  EXPECT_EQ(samples_of("A"), 1U);
}

TEST_F(DynamicHoses, AHoseReturnsToItsContractAnHourAfterItsLastSample) {
  const Instant first = rig.now;
  sample("A", 500_mbps, first);
  sample("B", 500_mbps);
  const std::string version = rig.find("acme")->version();
  wait(3599s);
  sample("A", 500_mbps, first);  // a repeated sample does not restart the hour
  sample("B", 500_mbps);
  EXPECT_EQ(hose("A"), hose_for_500);

  wait(1s);
  EXPECT_EQ(hose("A"), 100_mbps);
  EXPECT_GT(hose("B"), 500_mbps);
  sample("A", 500_mbps, first);
  EXPECT_EQ(hose("A"), 100_mbps);
  wait(3599s);
  EXPECT_EQ(hose("B"), 100_mbps);
  EXPECT_EQ(rig.find("acme")->version(), version);
}

TEST_F(DynamicHoses, AHoseStaysRaisedForAsLongAsItsCeIsHeard) {
  sample("A", 500_mbps);
  for (std::uint64_t number = 1; number <= 3; ++number) {
    wait(59min);
    EXPECT_EQ(poll(key("A"), number), ce_protocol::ResultCode::done);
  }
  wait(59min);
  EXPECT_EQ(hose("A"), hose_for_500);
  EXPECT_EQ(poll(key("B"), 4), ce_protocol::ResultCode::wrong_key);
  wait(1min);
  EXPECT_EQ(hose("A"), 100_mbps);
}

TEST_F(DynamicHoses, ANewLeaderStartsTheTimersAfresh) {
  sample("A", 500_mbps);
  rig.now += 5h;
  rig.store.end_term();
  ASSERT_TRUE(rig.state_manager().sync_with_store());
  wait(59min);
  EXPECT_EQ(hose("A"), hose_for_500);
  wait(1min);
  EXPECT_EQ(hose("A"), 100_mbps);
}

TEST_F(DynamicHoses, AHoseThatAnRsvpCeAskedForDoesNotTimeOut) {
  const HoseRequest resize{.pe = "A",
                           .vpn = rig.find("acme")->id,
                           .hose = site("A").hose,
                           .sizes = {300_mbps, 100_mbps}};
  ASSERT_TRUE(rig.controller().hose_requests.grant(resize));
  wait(48h);
  EXPECT_EQ(hose("A"), 300_mbps);
  sample("A", 500_mbps);
  wait(1h);
  EXPECT_EQ(hose("A"), 100_mbps);
}

class DynamicHosesWithNoTimeout : public DynamicHoses {
 protected:
  DynamicHosesWithNoTimeout() : DynamicHoses({.hose_timeout = 0s}) {}
};

TEST_F(DynamicHosesWithNoTimeout, StayRaised) {
  sample("A", 500_mbps);
  wait(48h);
  EXPECT_EQ(hose("A"), hose_for_500);
}

TEST_F(DynamicHoses, ANewCustomerSeesNoneOfTheOldOnesSamples) {
  sample("A", 500_mbps, rig.now);
  acme.customer = "Rival";
  ASSERT_TRUE(rig.replace(acme));
  EXPECT_EQ(samples_of("A"), 0U);
}

TEST_F(DynamicHoses, TheHolderOfAReplacedKeyCannotBlockTheNewOne) {
  const ce_protocol::Key stolen = key("A");
  EXPECT_EQ(poll(stolen, UINT64_MAX), ce_protocol::ResultCode::done);
  replace_key("A");
  EXPECT_EQ(poll(stolen, UINT64_MAX), ce_protocol::ResultCode::wrong_key);
  EXPECT_EQ(poll(key("A"), 1), ce_protocol::ResultCode::done);
}

TEST_F(DynamicHoses, ARollbackNeitherRevivesAKeyNorKeepsTheNewCustomers) {
  const std::string replaced = key("A").hex();
  const std::string untouched = key("B").hex();
  acme.customer = "Rival";
  acme.sites[0].send = acme.sites[1].receive = 200_mbps;
  ASSERT_TRUE(rig.replace(acme));
  replace_key("A");
  const std::string rivals = key("A").hex();

  rig.refuse("acme", "A", "B");
  rig.settle();
  ASSERT_EQ(rig.find("acme")->vpn().customer, "");
  EXPECT_NE(key("A").hex(), replaced);
  EXPECT_NE(key("A").hex(), rivals);
  EXPECT_EQ(key("B").hex(), untouched);
}

}  // namespace
}  // namespace hydrant::test::dynamic_hoses
