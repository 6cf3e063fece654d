#include "southbound/network/router/teardown_tracker.hpp"

namespace hydrant::router {
namespace {

constexpr std::chrono::seconds confirmation_timeout{15};
constexpr std::chrono::seconds sweep_period{1};

}  // namespace

void TeardownTracker::await(const LspName& owner, const NeighbourLsp& downstream,
                            session::Time now) {
  const bool is_new =
      waits_.try_emplace(downstream, Wait{owner, now + confirmation_timeout}).second;
  if (!is_new) return;
  ++owners_[owner].waits;
  next_sweep_ = std::min(next_sweep_, now + confirmation_timeout);
}

void TeardownTracker::confirm_when_finished(const LspName& owner, const NeighbourLsp& upstream) {
  owners_[owner].to_confirm.push_back(upstream);
  maybe_finished_.push_back(owner);
}

void TeardownTracker::stop_awaiting(const NeighbourLsp& downstream) {
  const auto wait = waits_.find(downstream);
  if (wait == waits_.end()) return;
  Owner& owner = owners_.at(wait->second.owner);
  --owner.waits;
  if (owner.waits == 0) maybe_finished_.push_back(wait->second.owner);
  waits_.erase(wait);
  if (waits_.empty()) next_sweep_ = session::never;
}

void TeardownTracker::stop_awaiting(session::NeighbourId neighbour) {
  for (auto wait = waits_.begin(); wait != waits_.end();) {
    const NeighbourLsp awaited = wait->first;
    ++wait;  // advance first, because `stop_awaiting` erases the entry
    if (awaited.neighbour == neighbour) stop_awaiting(awaited);
  }
}

bool TeardownTracker::is_pending(const LspName& owner) const {
  const auto found = owners_.find(owner);
  return found != owners_.end() && found->second.waits > 0;
}

std::vector<TeardownTracker::Finished> TeardownTracker::take_finished(session::Time now) {
  if (now >= next_sweep_) {
    next_sweep_ = now + sweep_period;
    for (auto next = waits_.begin(); next != waits_.end();) {
      const auto wait = next++;
      if (wait->second.deadline <= now) stop_awaiting(NeighbourLsp(wait->first));
    }
  }
  std::vector<Finished> finished;
  for (const LspName& name : std::exchange(maybe_finished_, {})) {
    const auto owner = owners_.find(name);
    if (owner == owners_.end() || owner->second.waits > 0) continue;
    finished.push_back({name, std::move(owner->second.to_confirm)});
    owners_.erase(owner);
  }
  return finished;
}

session::Time TeardownTracker::next_wake() const {
  return maybe_finished_.empty() ? next_sweep_ : session::Time();
}

}  // namespace hydrant::router
