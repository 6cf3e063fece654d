#include "controller/service/restoration/recovery_policy.hpp"

namespace hydrant {
namespace {

// How many faults of one kind the controller answers by trying other routes at once. After that, it
// pauses or gives up. The higher limit applies to refusals while a VPN is being restored.
constexpr int most_detours = 3;
constexpr int most_restorations = 8;

// A fault that blames a new lane always justifies a move, even if the VPN has no tries left. Such
// moves come to an end, because there are only so many lanes to blame.
Action move_or_retry(const Situation& situation) {
  const bool has_tries_left = situation.earlier_faults < most_detours && !situation.is_backing_off;
  return has_tries_left || situation.has_new_suspects ? Action::move : Action::retry_later;
}

Action action_for_refusal(const Situation& situation) {
  const bool has_tries_left = situation.earlier_faults < most_detours;
  switch (situation.phase) {
    case Phase::starting:
    case Phase::changing:
      return has_tries_left ? Action::detour : action_without_detour(situation.phase);
    case Phase::serving:
      return move_or_retry(situation);
    case Phase::restoring:
      return situation.earlier_faults < most_restorations ? Action::restore_around
                                                          : Action::retry_later;
    case Phase::tearing_down:
      break;
  }
  return Action::retry_later;
}

}  // namespace

Action action_for(const Situation& situation, FaultKind fault) {
  if (situation.crosses_dead_link) return Action::restore;
  switch (fault) {
    case FaultKind::refused:
      return action_for_refusal(situation);
    case FaultKind::link_down:
      return situation.phase == Phase::tearing_down ? Action::retry_later
                                                    : move_or_retry(situation);
    case FaultKind::unreachable:
      break;
  }
  return situation.is_router_split_off ? Action::cut_off_router : Action::wait;
}

Action action_without_detour(Phase phase) {
  return phase == Phase::starting ? Action::fail : Action::roll_back;
}

}  // namespace hydrant
