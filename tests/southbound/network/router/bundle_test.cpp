// Tests how one router handles link bundles (RFC 4201) under Zamfir's draft.
#include "tests/southbound/network/router/rig.hpp"

namespace hydrant::test {
namespace {

using rsvp::Path;
using rsvp::PathErr;
using rsvp::Resv;
using Tlv = rsvp::InterfaceTlv;

Hop upstream(Hop hop) {
  hop.upstream = true;
  return hop;
}

Hop numbered(const char* address) {
  return {.kind = Hop::Kind::component_address, .address = *IpAddress::parse(address)};
}

// Returns the chain U = R = D - E, in which "=" is a bundle. Between R and D, component 2 has IPv4
// addresses and component 3 has IPv6 addresses.
Topology bundled() {
  const Topology plain =
      make_topology({{"U", "R", 100, 1, 0, 2}, {"R", "D", 100, 1, 0, 3}, {"D", "E"}});
  std::vector<Link> links = plain.links();
  links[1].forward.components[1].address = *IpAddress::parse("192.0.2.0");
  links[1].reverse.components[1].address = *IpAddress::parse("192.0.2.1");
  links[1].forward.components[2].address = *IpAddress::parse("2001:db8::a");
  links[1].reverse.components[2].address = *IpAddress::parse("2001:db8::b");
  return {"bundled", plain.nodes(), links};
}

class Bundles : public testing::Test {
 protected:
  // Returns a Path for a new tunnel, with these subobjects after the hop to D.
  Path path_with(const Route& resources, Bandwidth rate = 10_mbps) {
    Path path = rig.path({"U", "R", "D", "E"}, rate);
    path.session.tunnel_id = ++tunnels_;
    path.route.insert(path.route.begin() + 2, resources.begin(), resources.end());
    return path;
  }

  Path bidirectional(const Route& resources) {
    Path path = path_with(resources);
    path.senders[0].upstream_label = Label(500);
    return path;
  }

  Path bring_up(const Path& path) {
    rig.deliver("U", path);
    Path onward = rig.last<Path>("D");
    rig.deliver("D", resv_for(onward, 100));
    return onward;
  }

  std::uint16_t problem_with(const Path& bad) {
    rig.deliver("U", bad);
    EXPECT_TRUE(rig.sent<Path>("D").empty());
    const rsvp::ErrorSpec error = rig.last<PathErr>("U").error;
    EXPECT_EQ(error.code, ErrorCode::routing_problem);
    return error.value;
  }

  Rig rig{bundled()};
  const Hop first = Hop::component(ComponentId(1));
  const Hop second = Hop::component(ComponentId(2));

 private:
  std::uint16_t tunnels_ = 0;
};

TEST_F(Bundles, EachKindOfSubobjectGoesIntoTheHopAndLeavesTheRoute) {
  const Path unnumbered = bring_up(path_with({first}, 1_mbps));
  EXPECT_EQ(unnumbered.hop.interfaces,
            (std::vector<Tlv>{{Tlv::Type::component_downstream, rig.id("R"), 1}}));
  EXPECT_EQ(unnumbered.route, rig.route({"R", "D", "E"}));
  EXPECT_EQ(bring_up(path_with({numbered("192.0.2.0")}, 2_mbps)).hop.interfaces.at(0),
            (Tlv{Tlv::Type::ipv4, *IpAddress::parse("192.0.2.0")}));
  EXPECT_EQ(bring_up(path_with({numbered("2001:db8::b")}, 3_mbps)).hop.interfaces.at(0),
            (Tlv{Tlv::Type::ipv6, *IpAddress::parse("2001:db8::a")}));
  EXPECT_EQ((std::vector{rig.reserved("D", 1), rig.reserved("D", 2), rig.reserved("D", 3)}),
            (std::vector{1_mbps, 2_mbps, 3_mbps}));
}

TEST_F(Bundles, LinkMayBeNamedByItsNearEnd) {
  for (const Hop& near : {Hop::strict(rig.address("D", "R")), Hop::unnumbered(rig.id("R"), 2)}) {
    Path path = path_with({});
    path.route.insert(path.route.begin() + 1, {near, second});
    bring_up(path);
  }
  EXPECT_EQ(rig.reserved("D", 2), 20_mbps);
}

TEST_F(Bundles, WithoutASubobjectAReservationMustStillFitOneComponent) {
  std::vector<bool> admitted;
  for (const Bandwidth rate : {150_mbps, 70_mbps, 70_mbps, 70_mbps, 50_mbps, 30_mbps}) {
    bring_up(path_with({}, rate));
    admitted.push_back(rig.sent<PathErr>("U").empty());
  }
  EXPECT_EQ(admitted, (std::vector{false, true, true, true, false, true}));
}

TEST_F(Bundles, EachErrorCaseOfSection31HasItsPathErr) {
  namespace problem = rsvp::error_value;
  Path bad = path_with({});
  bad.route.insert(bad.route.begin() + 1, {Hop::strict(rig.id("R")), first});
  // The component follows a router ID, but it must follow the address of a TE link.
  EXPECT_EQ(problem_with(bad), problem::bad_explicit_route);
  bad = path_with({first});
  bad.route[1].loose = true;
  EXPECT_EQ(problem_with(bad), problem::bad_explicit_route);
  EXPECT_EQ(problem_with(path_with({upstream(first)})), problem::bad_explicit_route);
  EXPECT_EQ(problem_with(path_with({first, second})), problem::bad_explicit_route);
  EXPECT_EQ(problem_with(bidirectional({upstream(first), upstream(second)})),
            problem::bad_explicit_route);
  EXPECT_EQ(problem_with(path_with({Hop::component(ComponentId(4))})), problem::bad_explicit_route);
  EXPECT_EQ(problem_with(bidirectional({upstream(numbered("192.0.2.9"))})),
            problem::bad_explicit_route);
  bad = path_with({});
  bad.route.insert(bad.route.begin(), first);
  EXPECT_EQ(problem_with(bad), problem::bad_strict_node);
  EXPECT_EQ(rig.router.summary().labels, 0U);
}

TEST_F(Bundles, LabelSubobjectWorksBesideItInEitherOrder) {
  const Hop label = Hop::label(Label(777));
  for (const Route& resources : {Route{second, label}, Route{label, second}, Route{label}}) {
    const Path onward = bring_up(path_with(resources));
    EXPECT_EQ(onward.label_set, std::vector{Label(777)});
    EXPECT_EQ(onward.route, rig.route({"R", "D", "E"}));
  }
  EXPECT_EQ(rig.reserved("D", 2), 30_mbps);

  Path path = path_with({});
  path.label_set = {Label(888)};
  bring_up(path);
  EXPECT_EQ(rig.last<Resv>("U").flows[0].label, Label(888));
  ++path.session.tunnel_id;
  bring_up(path);
  EXPECT_EQ(rig.last<PathErr>("U").error.code, ErrorCode::routing_problem);  // label in use
}

TEST_F(Bundles, BidirectionalLspMayUseAnotherComponentEachWay) {
  Path path = bidirectional({first, upstream(second), upstream(Hop::label(Label(600)))});
  path.attribute->flags |= rsvp::SessionAttribute::record_labels;
  path.hop.interfaces = {{Tlv::Type::component_downstream, rig.id("U"), 1},
                         {Tlv::Type::component_upstream, rig.id("U"), 2}};
  const Path onward = bring_up(path);
  EXPECT_EQ(onward.hop.interfaces.at(1), (Tlv{Tlv::Type::ipv4, *IpAddress::parse("192.0.2.0")}));
  EXPECT_EQ(onward.senders[0].upstream_label, Label(600));
  EXPECT_EQ(rig.reserved("D", 1), 10_mbps);
  EXPECT_EQ(rig.reserved("U", 2), 10_mbps);
  const router::Swap back = rig.router.label_table().swaps.at(1);
  EXPECT_EQ(std::pair(back.in, back.out.label), std::pair(Label(600), Label(500)));

  // Zamfir, 4.2: both directions are recorded, after the address of the link.
  EXPECT_EQ(onward.senders[0].recorded,
            (Route{Hop::strict(rig.address("D", "R")), first, upstream(numbered("192.0.2.0")),
                   upstream(recorded(Label(600))), Hop::strict(rig.id("U"))}));
  const rsvp::Flow flow = rig.last<Resv>("U").flows.at(0);
  EXPECT_EQ(flow.recorded, (Route{Hop::strict(rig.address("U", "R")), first, upstream(second),
                                  recorded(*flow.label)}));

  rig.deliver("U", rsvp::tear_of(path));
  EXPECT_EQ(rig.reserved("U", 2), Bandwidth());
  EXPECT_EQ(rig.router.summary(), router::Summary());
}

TEST_F(Bundles, OneTlvNamesBothDirectionsAndComesBackInTheResv) {
  Path path = bidirectional({});
  path.hop.interfaces = {{Tlv::Type::index, rig.id("U"), 2}};
  bring_up(path);
  EXPECT_EQ(rig.reserved("U", 2), 10_mbps);
  EXPECT_EQ(rig.last<Resv>("U").hop.interfaces, path.hop.interfaces);
}

TEST_F(Bundles, UnknownTlvOfAHopNamesNoComponent) {
  Path path = bidirectional({});
  path.hop.interfaces = {{Tlv::Type::index, rig.id("U"), 2},
                         {.type = Tlv::Type{99}, .value = {1, 2, 3}}};
  bring_up(path);
  EXPECT_EQ(rig.reserved("U", 2), 10_mbps);
  EXPECT_EQ(rig.last<Resv>("U").hop.interfaces, path.hop.interfaces);
}

TEST_F(Bundles, ComponentIsRecordedOnlyWhenAsked) {
  EXPECT_EQ(bring_up(path_with({first})).senders[0].recorded.size(), 2U);
}

TEST_F(Bundles, OneComponentFailsAlone) {
  bring_up(path_with({first}));
  bring_up(path_with({second}));
  bring_up(path_with({}));  // the router chooses the fullest component that has room
  ASSERT_EQ(rig.reserved("D", 1), 20_mbps);
  rig.router.set_component(rig.interface("D"), ComponentId(1), false, rig.now);
  rig.run_for(1s);
  EXPECT_EQ(rig.sent<PathErr>("U").size(), 1U);
  rig.deliver("D", resv_for(rig.last<Path>("D"), 100));
  EXPECT_EQ(rig.reserved("D", 1), Bandwidth());
  EXPECT_EQ(rig.reserved("D", 2), 20_mbps);
}

}  // namespace
}  // namespace hydrant::test
