// What the controller stores, as the changes of one transaction. Everything that is stored is the
// changes to an empty store.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "controller/model/vpn_record.hpp"

namespace hydrant {

struct Backbone {
  TopologyPtr topology = std::make_shared<const Topology>();
  // What the operator asked for, while VPNs still hold something that it lacks. `topology` is then
  // the target with those links, components and capacities kept.
  TopologyPtr target;
  std::string source_digest;  // of the last topology that `serve` was started with
};

// What keeps VPNs off parts of the backbone.
struct Conditions {
  std::set<LaneId> down;
  std::set<std::string> drained_links;
  std::set<std::string> drained_nodes;
  friend bool operator==(const Conditions&, const Conditions&) = default;
};

using EventId = Id<struct EventTag, std::uint64_t>;

struct Event {
  EventId id;  // from 1, with no gaps
  Instant time;
  std::string kind;   // "vpn.created", "link.down"
  std::string actor;  // a token's name, or "network" or "controller"
  std::string message;
  // What it is about, or empty.
  std::string vpn;
  std::string customer;
  std::string link;
  friend bool operator==(const Event&, const Event&) = default;
};

struct Token {
  std::string name;
  std::string digest;  // of the secret, which is not kept
  std::string role;
  std::string customer;  // if not empty, the only one whose VPNs it reaches
  Instant created;
  friend bool operator==(const Token&, const Token&) = default;
};
using Tokens = std::vector<Token>;

// Proof that a request with an idempotency key was carried out.
struct Receipt {
  std::string key;      // a digest of the caller and the key
  std::string request;  // a digest of what was asked
  Instant time;
  friend bool operator==(const Receipt&, const Receipt&) = default;
};

// What is older than this is forgotten.
struct Horizon {
  EventId first_event;
  Instant first_receipt;
};

struct ChangeSet {
  bool is_whole = false;  // they replace all that was known
  // A new backbone comes with its conditions and with every VPN, numbered for it.
  std::optional<Backbone> backbone;
  std::optional<Conditions> conditions;
  std::map<VpnId, RecordPtr> vpns;  // null for one that is gone
  std::vector<Event> events;
  std::optional<Tokens> tokens;  // all of them
  std::vector<Receipt> receipts;
  std::optional<Horizon> horizon;

  [[nodiscard]] bool empty() const;
  void add(ChangeSet later);
};

std::int64_t unix_ms(Instant time);
Instant from_unix_ms(std::int64_t count);

}  // namespace hydrant
