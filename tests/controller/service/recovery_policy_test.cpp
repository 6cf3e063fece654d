// Tests of the recovery policy, against its table in docs/operations.md.
#include "controller/service/restoration/recovery_policy.hpp"

#include <gtest/gtest.h>

namespace hydrant::test {
namespace {

constexpr std::array all_phases{Phase::starting, Phase::serving, Phase::changing, Phase::restoring,
                                Phase::tearing_down};

TEST(RecoveryPolicy, RefusalsLeadToOtherRoutesAndThenToEachPhasesLastResort) {
  struct Row {
    Phase phase;
    int tries;
    Action at_first;
    Action in_the_end;
  };
  for (const auto& [phase, tries, at_first, in_the_end] :
       {Row{Phase::starting, 3, Action::detour, Action::fail},
        Row{Phase::changing, 3, Action::detour, Action::roll_back},
        Row{Phase::serving, 3, Action::move, Action::retry_later},
        Row{Phase::restoring, 8, Action::restore_around, Action::retry_later},
        Row{Phase::tearing_down, 1, Action::retry_later, Action::retry_later}}) {
    EXPECT_EQ(action_for({phase, 0}, FaultKind::refused), at_first);
    EXPECT_EQ(action_for({phase, tries - 1}, FaultKind::refused), at_first);
    EXPECT_EQ(action_for({phase, tries}, FaultKind::refused), in_the_end);
  }
}

TEST(RecoveryPolicy, SilenceIsWaitedOutUnlessTheRouterIsSplitOff) {
  for (const Phase phase : all_phases) {
    EXPECT_EQ(action_for({phase, 1000}, FaultKind::unreachable), Action::wait);
    EXPECT_EQ(action_for({.phase = phase, .is_router_split_off = true}, FaultKind::unreachable),
              Action::cut_off_router);
  }
}

TEST(RecoveryPolicy, ABrokenRouteIsLeftAndNeverEndsAnOrder) {
  for (const Phase phase : {Phase::starting, Phase::serving, Phase::changing, Phase::restoring}) {
    EXPECT_EQ(action_for({phase, 2}, FaultKind::link_down), Action::move);
    EXPECT_EQ(action_for({phase, 3}, FaultKind::link_down), Action::retry_later);
  }
}

TEST(RecoveryPolicy, AVpnThatFlapsPausesBeforeItMovesAgain) {
  for (const FaultKind kind : {FaultKind::refused, FaultKind::link_down}) {
    EXPECT_EQ(action_for({.phase = Phase::serving, .is_backing_off = true}, kind),
              Action::retry_later);
  }
}

TEST(RecoveryPolicy, ANewSuspectIsLeftAtOnceHoweverManyFaultsCameBefore) {
  const Situation situation{.phase = Phase::serving,
                            .earlier_faults = 1000,
                            .has_new_suspects = true,
                            .is_backing_off = true};
  EXPECT_EQ(action_for(situation, FaultKind::link_down), Action::move);
}

TEST(RecoveryPolicy, ADeadLinkComesBeforeAnyOtherFault) {
  for (const FaultKind kind : {FaultKind::refused, FaultKind::link_down, FaultKind::unreachable}) {
    for (const Phase phase : all_phases) {
      EXPECT_EQ(action_for({phase, 1000, true}, kind), Action::restore);
    }
  }
}

}  // namespace
}  // namespace hydrant::test
