// The controller's state in memory: the network, the VPNs, their ledger, and the API's tokens.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <unordered_map>

#include "controller/state/ledger.hpp"

namespace hydrant {

// Holds the state that a series of change sets leads to, with the indexes and totals that make it
// quick to query. It changes only through `apply`. It has no lock of its own, and relies on
// StateManager's locks.
class Inventory {
 public:
  using ByName = std::map<std::string, RecordPtr, std::less<>>;

  void apply(const ChangeSet& changes);

  [[nodiscard]] const NetworkPtr& network() const { return network_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] const ByName& vpns() const { return by_name_; }
  // Returns the VPNs that the reconciler may have to act on: those that are degraded, stalled or
  // past their delay bound, or are booked on a lane that is closed or has shrunk.
  [[nodiscard]] const ByName& needing_attention() const { return needing_attention_; }
  [[nodiscard]] const Tokens& tokens() const { return tokens_; }

  // These three return null if there is no match.
  [[nodiscard]] RecordPtr find(std::string_view name) const;
  [[nodiscard]] RecordPtr find(VpnId id) const;
  [[nodiscard]] const IdempotencyReceipt* receipt(const std::string& key) const;

  [[nodiscard]] std::size_t count(VpnState state) const {
    return counts_.at(static_cast<std::size_t>(state));
  }
  [[nodiscard]] std::size_t count_unconfirmed() const { return unconfirmed_; }
  // Returns a counter that rises whenever any VPN's record changes.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  void remove(VpnId id);
  void add(const RecordPtr& record);
  void note_if_needs_attention(const RecordPtr& record);

  NetworkPtr network_ = std::make_shared<const Network>(Backbone(), Conditions());
  Ledger ledger_{network_->topology()};
  ByName by_name_;
  ByName needing_attention_;
  // The VPNs that exceed their delay bounds. The set is cached, because delays are slow to compute.
  std::set<VpnId> too_slow_;
  std::unordered_map<VpnId, RecordPtr> by_id_;
  std::array<std::size_t, all_vpn_states.size()> counts_{};
  std::size_t unconfirmed_ = 0;
  std::uint64_t revision_ = 0;
  Tokens tokens_;
  std::unordered_map<std::string, IdempotencyReceipt> receipts_;
};

// Returns the records that `is_wanted` accepts, sorted by name.
std::vector<RecordPtr> select(const Inventory::ByName& records,
                              const std::function<bool(const VpnRecord&)>& is_wanted);

}  // namespace hydrant
