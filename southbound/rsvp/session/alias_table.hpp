// Matches a router's other addresses to its adjacency.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "southbound/rsvp/session/neighbour_entry.hpp"

namespace hydrant::session {

// A router may send from several addresses, but has only one adjacency (RFC 8370, 3). An *alias* is
// an address of a neighbour other than the one by which the speaker knows it, and that neighbour is
// the alias's *owner*. A neighbour on a link has one alias, its configured router ID. The aliases
// of a routed neighbour are learned from its answers to our Paths.
class AliasTable {
 public:
  // Makes `router_id` an alias of the neighbour, in place of its earlier router ID.
  void set_router_id(NeighbourEntry& entry, const IpAddress& router_id);

  // If `message` answers a Path that was sent to one of the routed `neighbours`, makes its source
  // `address` an alias of that neighbour. This relies on RFC 2205, 3.1.4 and 3.1.7: a Resv or
  // PathErr comes from the hop that the Path was sent to.
  void learn(const IpAddress& address, const rsvp::Message& message,
             std::deque<NeighbourEntry>& neighbours);

  [[nodiscard]] bool contains(const IpAddress& address) const { return owners_.contains(address); }

  // Returns every owner of an alias. A router ID has several if parallel links lead to its router.
  [[nodiscard]] std::vector<NeighbourEntry*> owners_of(const IpAddress& address) const;

  // Returns an owner of the alias that is either on this interface or reached by IP routing.
  // Returns null if there is none.
  [[nodiscard]] NeighbourEntry* owner_of(const IpAddress& address,
                                         rsvp::InterfaceId interface) const;

 private:
  std::multimap<IpAddress, NeighbourEntry*> owners_;
};

}  // namespace hydrant::session
