#include "southbound/rsvp/session/inbox.hpp"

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
  const std::int64_t highest = runs_.back().last;
  return highest + static_cast<std::int32_t>(id - static_cast<std::uint32_t>(highest));
}

bool HeardIds::contains(std::uint32_t id) const {
  const std::int64_t number = unwrapped(id);
  const auto run = std::ranges::lower_bound(runs_, number, {}, &Run::last);
  return run != runs_.end() && run->first <= number;
}

void HeardIds::insert(std::uint32_t id) {
  const std::int64_t number = unwrapped(id);
  const auto run = std::ranges::lower_bound(runs_, number - 1, {}, &Run::last);
  if (run == runs_.end() || run->first > number + 1) {
    runs_.insert(run, {number, number});
    return trim();
  }
  *run = {std::min(run->first, number), std::max(run->last, number)};
  if (const auto next = run + 1; next != runs_.end() && next->first == number + 1) {
    run->last = next->last;
    runs_.erase(next);
  }
}

void HeardIds::erase(std::uint32_t id) {
  if (!contains(id)) return;
  const std::int64_t number = unwrapped(id);
  auto run = std::ranges::lower_bound(runs_, number, {}, &Run::last);
  if (run->first < number) run = runs_.insert(run, {run->first, number - 1}) + 1;
  run->first = number + 1;
  if (run->last == number) runs_.erase(run);
  trim();
}

void HeardIds::trim() {
  if (runs_.size() > most_runs) runs_.erase(runs_.begin());
}

// Identifiers come in order, so four in a row are put side by side.
std::uint32_t Inbox::hash_of(std::uint32_t id) const {
  return scramble(id / 4 ^ salt_) * 4 + id % 4;
}

const Inbox::State* Inbox::find(const Name& name) const {
  const Entry* found = states_.find(name);
  return found == nullptr ? nullptr : &found->second;
}

void Inbox::hold(const Name& name, State state, Time now) {
  State& held = states_[name];
  unlist(held);
  held = std::move(state);
  held.expires = now + lifetime(held.refresh_ms);
  next_expiry_ = std::min(next_expiry_, held.expires);
  if (held.id) by_id_.insert(hash_of(*held.id), held);
}

bool Inbox::refresh(std::uint32_t id, Time now) {
  bool is_known = false;
  by_id_.find(hash_of(id), [&](State& state) {
    if (state.id != id) return false;
    state.expires = now + lifetime(state.refresh_ms);
    is_known = true;
    return !state.is_listed;  // the search goes on to the rest of a list
  });
  return is_known;
}

void Inbox::forget_list_with(const Name& name) {
  const State* listed = find(name);
  if (listed == nullptr || !listed->is_listed || !listed->id) return;
  const std::uint32_t id = *listed->id;
  const auto came_with_it = [id](const State& state) { return state.id == id; };
  while (State* state = by_id_.find(hash_of(id), came_with_it)) unlist(*state);
  heard.erase(id);
}

void Inbox::unlist(State& state) {
  if (state.id) by_id_.erase(hash_of(*state.id), state);
  state.id.reset();
}

void Inbox::erase(Entry& entry) {
  unlist(entry.second);
  states_.erase(entry);
}

void Inbox::erase(const Name& name) {
  if (Entry* entry = states_.find(name)) erase(*entry);
}

void Inbox::erase_answers(const Name& path) {
  for (Entry* answer : answers_to(path, states_)) erase(*answer);
}

void Inbox::doubt_all(Time deadline) {
  heard = {};
  by_id_ = {};
  for (Entry* entry : states_.entries()) {
    State& state = entry->second;
    state.id.reset();
    state.in_doubt = true;
    state.expires = deadline;
  }
  next_expiry_ = deadline;
}

std::vector<std::pair<Name, CompressedMessage>> Inbox::expire(Time now) {
  std::vector<std::pair<Name, CompressedMessage>> tears;
  Time earliest = never;
  for (Entry* entry : states_.entries()) {
    if (entry->second.expires > now) {
      earliest = std::min(earliest, entry->second.expires);
      continue;
    }
    tears.emplace_back(entry->first, std::move(entry->second.tear));
    erase(*entry);
  }
  next_expiry_ = std::max(earliest, now + sweep_interval);
  return tears;
}

}  // namespace hydrant::session
