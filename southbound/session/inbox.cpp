#include "southbound/session/inbox.hpp"

namespace hydrant::session {
namespace {

constexpr std::size_t most_runs = 4096;

// Expiry looks at every state, so it runs no more often than this.
constexpr std::chrono::seconds sweep_interval{1};

// RFC 2205, 3.7: (K + 0.5) * 1.5 * R, with K = 3.
Duration lifetime(std::uint32_t refresh_ms) {
  return Duration(std::chrono::milliseconds(refresh_ms)) / 4 * 21;
}

}  // namespace

std::int64_t HeardIds::unwrapped(std::uint32_t id) const {
  if (runs_.empty()) return id;
  const std::int64_t highest = runs_.rbegin()->first;
  return highest + static_cast<std::int32_t>(id - static_cast<std::uint32_t>(highest));
}

bool HeardIds::contains(std::uint32_t id) const {
  const std::int64_t number = unwrapped(id);
  const auto run = runs_.lower_bound(number);
  return run != runs_.end() && run->second <= number;
}

void HeardIds::insert(std::uint32_t id) {
  if (contains(id)) return;
  const std::int64_t number = unwrapped(id);
  const auto before = runs_.extract(number - 1);
  const std::int64_t first = before ? before.mapped() : number;
  const auto after = runs_.lower_bound(number);
  if (after != runs_.end() && after->second == number + 1) {
    after->second = first;
  } else {
    runs_.emplace_hint(after, number, first);
  }
  trim();
}

void HeardIds::erase(std::uint32_t id) {
  if (!contains(id)) return;
  const std::int64_t number = unwrapped(id);
  const auto run = runs_.lower_bound(number);
  if (run->second < number) runs_.emplace(number - 1, run->second);
  run->second = number + 1;
  if (run->first == number) runs_.erase(run);
  trim();
}

void HeardIds::trim() {
  if (runs_.size() > most_runs) runs_.erase(runs_.begin());
}

const Inbox::State* Inbox::find(const Name& name) const {
  const auto found = states_.find(name);
  return found == states_.end() ? nullptr : &found->second;
}

void Inbox::hold(const Name& name, State state, Time now) {
  State& held = states_[name];
  unlist(held);
  held = std::move(state);
  held.expires = now + lifetime(held.refresh_ms);
  next_expiry_ = std::min(next_expiry_, held.expires);
  if (held.id && !by_id_.emplace(*held.id, &held).second) held.id.reset();
}

bool Inbox::refresh(std::uint32_t id, Time now) {
  const auto found = by_id_.find(id);
  if (found == by_id_.end()) return false;
  found->second->expires = now + lifetime(found->second->refresh_ms);
  return true;
}

void Inbox::unlist(State& state) {
  if (state.id) by_id_.erase(*state.id);
  state.id.reset();
}

void Inbox::erase(const Name& name) {
  if (const auto taken = states_.extract(name)) unlist(taken.mapped());
}

void Inbox::erase_answers(const Name& path) {
  for (const auto* answer : answers_to(path, states_)) erase(answer->first);
}

void Inbox::doubt_all(Time deadline) {
  heard = {};
  for (auto& [name, state] : states_) {
    unlist(state);
    state.in_doubt = true;
    state.expires = deadline;
  }
  next_expiry_ = deadline;
}

std::vector<std::pair<Name, rsvp::Bytes>> Inbox::expire(Time now) {
  std::vector<std::pair<Name, rsvp::Bytes>> tears;
  Time earliest = never;
  for (auto next = states_.begin(); next != states_.end();) {
    const auto place = next++;
    if (place->second.expires > now) {
      earliest = std::min(earliest, place->second.expires);
      continue;
    }
    tears.emplace_back(place->first, std::move(place->second.tear));
    erase(place->first);
  }
  next_expiry_ = std::max(earliest, now + sweep_interval);
  return tears;
}

}  // namespace hydrant::session
