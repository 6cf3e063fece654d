// Tests how the controller reads an agent's protobuf messages.
#include <gtest/gtest.h>

#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.pb.h"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {
namespace {

FaultKind fault_kind_for_reason(const std::string& reason) {
  v1::FromAgent message;
  message.add_reports()->mutable_fault()->set_reason(reason);
  return v1::read(message, make_topology({{"A", "B"}})).reports.at(0).fault.value().kind;
}

TEST(AgentUpdate, AFaultFromTheFirstReleaseGetsItsKindFromItsWords) {
  EXPECT_EQ(fault_kind_for_reason("it does not answer"), FaultKind::unreachable);
  EXPECT_EQ(fault_kind_for_reason("link A-B toward B is down"), FaultKind::link_down);
  EXPECT_EQ(fault_kind_for_reason("its LSPs were not confirmed in time"), FaultKind::link_down);
  EXPECT_EQ(fault_kind_for_reason("it has too little bandwidth"), FaultKind::refused);
}

}  // namespace
}  // namespace hydrant::test
