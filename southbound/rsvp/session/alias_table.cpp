#include "southbound/rsvp/session/alias_table.hpp"

#include <algorithm>

namespace hydrant::session {
namespace {

using namespace rsvp;

// Returns the key of the Path that a Resv or PathErr answers, and nothing for other messages.
std::optional<StateKey> path_answered_by(const Message& message) {
  if (std::holds_alternative<Resv>(message)) return classify(message)->key.path();
  const auto* error = std::get_if<PathErr>(&message);
  if (error == nullptr || error->senders.empty()) return std::nullopt;
  return StateKey::of(StateKey::Kind::path, error->session, error->senders.front().sender);
}

}  // namespace

void AliasTable::set_router_id(NeighbourEntry& entry, const IpAddress& router_id) {
  const auto [first, last] = owners_.equal_range(entry.router_id);
  const auto earlier =
      std::find_if(first, last, [&](const auto& alias) { return alias.second == &entry; });
  if (earlier != last) owners_.erase(earlier);
  entry.router_id = router_id;
  if (!router_id.is_unspecified()) owners_.emplace(router_id, &entry);
}

void AliasTable::learn(const IpAddress& address, const Message& message,
                       std::deque<NeighbourEntry>& neighbours) {
  const std::optional<StateKey> path = path_answered_by(message);
  if (!path) return;
  const auto was_sent_path = [&path](const NeighbourEntry& entry) {
    return entry.neighbour.interface == routed && entry.adjacency &&
           entry.adjacency->is_sent(*path);
  };
  const NeighbourEntry* known = owner_of(address, routed);
  if (known != nullptr && was_sent_path(*known)) return;
  const auto owner = std::ranges::find_if(neighbours, was_sent_path);
  if (owner == neighbours.end() || owner->neighbour.address == address) return;
  owners_.erase(address);
  owners_.emplace(address, &*owner);
}

std::vector<NeighbourEntry*> AliasTable::owners_of(const IpAddress& address) const {
  std::vector<NeighbourEntry*> owners;
  const auto [first, last] = owners_.equal_range(address);
  for (auto alias = first; alias != last; ++alias) owners.push_back(alias->second);
  return owners;
}

NeighbourEntry* AliasTable::owner_of(const IpAddress& address, InterfaceId interface) const {
  const auto [first, last] = owners_.equal_range(address);
  const auto found = std::find_if(first, last, [interface](const auto& alias) {
    const InterfaceId owners_interface = alias.second->neighbour.interface;
    return owners_interface == interface || owners_interface == routed;
  });
  return found == last ? nullptr : found->second;
}

}  // namespace hydrant::session
