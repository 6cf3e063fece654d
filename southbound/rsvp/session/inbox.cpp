#include "southbound/rsvp/session/inbox.hpp"

namespace hydrant::session {
namespace {

constexpr std::size_t most_runs = 4096;

// Expiry scans every state, so it runs no more often than this.
constexpr std::chrono::seconds sweep_interval{1};

// Returns how long a state lives without a refresh. RFC 2205, 3.7, gives (K + 0.5) * 1.5 * R, where
// R is the refresh period and K is 3.
Duration lifetime(std::uint32_t refresh_ms) {
  return Duration(std::chrono::milliseconds(refresh_ms)) / 4 * 21;
}

}  // namespace

std::int64_t ReceivedIds::unwrapped(std::uint32_t id) const {
  if (runs_.empty()) return id;
  const std::int64_t highest = runs_.back().last;
  return highest + static_cast<std::int32_t>(id - static_cast<std::uint32_t>(highest));
}

bool ReceivedIds::contains(std::uint32_t id) const {
  const std::int64_t number = unwrapped(id);
  const auto run = std::ranges::lower_bound(runs_, number, {}, &Run::last);
  return run != runs_.end() && run->first <= number;
}

void ReceivedIds::insert(std::uint32_t id) {
  const std::int64_t number = unwrapped(id);
  const auto run = std::ranges::lower_bound(runs_, number - 1, {}, &Run::last);
  if (run == runs_.end() || run->first > number + 1) {
    runs_.insert(run, {number, number});
    trim();
    return;
  }
  *run = {std::min(run->first, number), std::max(run->last, number)};
  if (const auto next = run + 1; next != runs_.end() && next->first == number + 1) {
    run->last = next->last;
    runs_.erase(next);
  }
}

void ReceivedIds::erase(std::uint32_t id) {
  if (!contains(id)) return;
  const std::int64_t number = unwrapped(id);
  auto run = std::ranges::lower_bound(runs_, number, {}, &Run::last);
  if (run->first < number) run = runs_.insert(run, {run->first, number - 1}) + 1;
  run->first = number + 1;
  if (run->last == number) runs_.erase(run);
  trim();
}

void ReceivedIds::trim() {
  if (runs_.size() > most_runs) runs_.erase(runs_.begin());
}

// Gives each group of four consecutive identifiers adjacent hashes, so that their slots in the
// index share a cache line. That helps because identifiers mostly arrive in order.
std::uint32_t Inbox::hash_of(std::uint32_t id) const {
  return mix_bits(id / 4 ^ salt_) * 4 + id % 4;
}

const Inbox::State* Inbox::find(const StateKey& key) const {
  const Entry* found = states_.find(key);
  return found == nullptr ? nullptr : &found->second;
}

void Inbox::store(const StateKey& key, State state, Time now) {
  State& held = states_[key];
  clear_id(held);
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
    return !state.shares_id;  // keep searching if other states have the same identifier
  });
  return is_known;
}

void Inbox::forget_shared_id(const StateKey& key) {
  const State* held = find(key);
  if (held == nullptr || !held->shares_id || !held->id) return;
  const std::uint32_t id = *held->id;
  const auto came_with_it = [id](const State& state) { return state.id == id; };
  while (State* state = by_id_.find(hash_of(id), came_with_it)) clear_id(*state);
  received_ids.erase(id);
}

void Inbox::clear_id(State& state) {
  if (state.id) by_id_.erase(hash_of(*state.id), state);
  state.id.reset();
}

void Inbox::erase(Entry& entry) {
  clear_id(entry.second);
  states_.erase(entry);
}

void Inbox::erase(const StateKey& key) {
  if (Entry* entry = states_.find(key)) erase(*entry);
}

void Inbox::erase_resvs_of(const StateKey& path) {
  for (Entry* answer : resvs_of(path, states_)) erase(*answer);
}

void Inbox::mark_all_stale(Time deadline) {
  received_ids = {};
  by_id_ = {};
  for (Entry* entry : states_.entries()) {
    State& state = entry->second;
    state.id.reset();
    state.is_stale = true;
    state.expires = deadline;
  }
  next_expiry_ = deadline;
}

std::vector<std::pair<StateKey, CompressedMessage>> Inbox::expire(Time now) {
  std::vector<std::pair<StateKey, CompressedMessage>> tears;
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
