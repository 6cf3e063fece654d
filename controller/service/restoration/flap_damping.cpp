#include "controller/service/restoration/flap_damping.hpp"

#include <algorithm>

namespace hydrant {
namespace {

using namespace std::chrono_literals;

constexpr int free_flaps = 2;
constexpr auto first_hold = 2s;
constexpr int most_doublings = 6;
constexpr auto flap_memory = 5min;  // the count restarts after this long without a failure

}  // namespace

void FlapDamping::went_down(LaneId lane, Instant now) {
  History& history = lanes_[lane];
  if (history.is_down) return;
  const bool is_forgotten = now - history.last_failure > flap_memory;
  history = {.flaps = is_forgotten ? 1 : history.flaps + 1, .is_down = true, .last_failure = now};
}

std::chrono::milliseconds FlapDamping::came_up(LaneId lane, Instant now) {
  History& history = lanes_[lane];
  history.is_down = false;
  if (!history.held_until) {
    const int excess = now - history.last_failure > flap_memory ? 0 : history.flaps - free_flaps;
    history.held_until =
        excess <= 0 ? now : now + first_hold * (1 << std::min(excess - 1, most_doublings));
  }
  return std::max(0ms, std::chrono::ceil<std::chrono::milliseconds>(*history.held_until - now));
}

bool FlapDamping::is_held(LaneId lane) const {
  const auto found = lanes_.find(lane);
  return found != lanes_.end() && found->second.held_until;
}

std::vector<LaneId> FlapDamping::due(Instant now) const {
  std::vector<LaneId> lanes;
  for (const auto& [lane, history] : lanes_) {
    if (history.held_until && *history.held_until <= now) lanes.push_back(lane);
  }
  return lanes;
}

void FlapDamping::release(LaneId lane) {
  lanes_[lane].held_until.reset();
}

}  // namespace hydrant
