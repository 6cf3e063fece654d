// The values that the controller stores, and the change set in which they are written and read.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

// The topology that is in force and, during a change of topology, the one that will replace it.
struct Backbone {
  TopologyPtr topology = std::make_shared<const Topology>();
  // The operator's new topology, while VPNs still use links, components or capacity that it lacks.
  // During that time, `topology` is the new topology plus the parts that are still in use. At all
  // other times `target` is null.
  TopologyPtr target;
  // The digest of the topology file that `hydrant serve` was last started with.
  std::string source_digest;
};

// The failures and drains that keep VPNs off parts of the backbone.
struct Conditions {
  std::set<LaneId> down;
  std::set<std::string> drained_links;
  std::set<std::string> drained_nodes;
  friend bool operator==(const Conditions&, const Conditions&) = default;
};

using EventId = Id<struct EventTag, std::uint64_t>;

// One entry of the event log.
struct Event {
  EventId id;  // counts from 1, with no gaps
  Instant time;
  std::string kind;   // such as "vpn.created" or "link.down"
  std::string actor;  // a token's name, or "network" or "controller"
  std::string message;
  // What the event concerns. Each of these is empty if it does not apply.
  std::string vpn;
  std::string customer;
  std::string link;
  friend bool operator==(const Event&, const Event&) = default;
};

// An API token.
struct Token {
  std::string name;
  std::string digest;  // the digest of the token's secret; the secret itself is never stored
  std::string role;
  std::string customer;  // if not empty, the token has access only to this customer's VPNs
  Instant created;
  friend bool operator==(const Token&, const Token&) = default;
};
using Tokens = std::vector<Token>;

// Records that a request with an Idempotency-Key was carried out, so that a retry is recognised.
struct IdempotencyReceipt {
  std::string key;      // a digest of the caller and the key
  std::string request;  // a digest of the request
  Instant time;
  friend bool operator==(const IdempotencyReceipt&, const IdempotencyReceipt&) = default;
};

// The oldest event and receipt to keep. Anything older is deleted.
struct RetentionCutoff {
  EventId first_event;
  Instant first_receipt;
};

// The changes that one or more transactions make to the stored state. A member that is unset or
// empty changes nothing. The full state is also expressed as a change set, from an empty store.
struct ChangeSet {
  bool is_full_state = false;  // if true, this replaces everything that was stored
  // A new backbone renumbers nodes and lanes, so a change set that has one must also have the
  // conditions and every VPN.
  std::optional<Backbone> backbone;
  std::optional<Conditions> conditions;
  std::map<VpnId, RecordPtr> vpns;  // null for a VPN that is deleted
  std::vector<Event> events;
  std::optional<Tokens> tokens;  // replaces the whole list
  std::vector<IdempotencyReceipt> receipts;
  std::optional<RetentionCutoff> retention_cutoff;

  [[nodiscard]] bool empty() const;
  // Merges a later change set into this one.
  void add(ChangeSet later);
};

// Converts to and from milliseconds since 1970, the unit in which most times are stored.
std::int64_t unix_ms(Instant time);
Instant from_unix_ms(std::int64_t count);

}  // namespace hydrant
