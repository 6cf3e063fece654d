// A change in the making: a private view of the network, the ledger and some VPNs. It can be worked
// on at leisure, with no lock held, and is then committed if it still holds, or thrown away.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "controller/state/inventory.hpp"

namespace hydrant {

class Transaction {
 public:
  Transaction(const Inventory& inventory, std::string actor, Instant now, Objective objective);

  [[nodiscard]] const Network& network() const { return *network_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] Instant now() const { return now_; }
  [[nodiscard]] Objective objective() const { return objective_; }

  // Takes in a record of the inventory. The draft holds only while that record is unchanged.
  void include(const RecordPtr& record);
  // As it now stands in the draft. Null if it is gone, or was never included.
  [[nodiscard]] RecordPtr find(VpnId id) const;
  // All that are not gone, in the order in which they came in.
  [[nodiscard]] std::vector<RecordPtr> records() const;

  // Works out the record's booking, and takes the record unless that does not fit.
  [[nodiscard]] bool try_put(VpnRecord record);
  // For a record that is known to fit.
  void put(VpnRecord record);
  void remove(VpnId id);

  void set_conditions(Conditions conditions);
  // Every VPN must have been included, and is to be in `records`, numbered for the new topology.
  void set_backbone(Backbone backbone, Conditions conditions, std::vector<VpnRecord> records);
  void set_tokens(Tokens tokens) { changes_.tokens = std::move(tokens); }
  void add_receipt(Receipt receipt) { changes_.receipts.push_back(std::move(receipt)); }
  void prune_before(Horizon horizon) { changes_.horizon = horizon; }

  void add_event(Event event);
  void add_event(const VpnRecord& record, std::string kind, std::string_view what);

  // Whether it can be applied to an inventory that has moved on since the draft began.
  [[nodiscard]] bool is_valid_for(const Inventory& inventory) const;
  [[nodiscard]] const ChangeSet& changes() const { return changes_; }

 private:
  void set(VpnId id, RecordPtr record);

  std::string actor_;
  Instant now_;
  Objective objective_;
  NetworkPtr original_network_;
  NetworkPtr network_;
  Ledger ledger_;
  std::map<VpnId, RecordPtr> originals_;  // null for a VPN that the draft makes
  std::vector<VpnId> ids_in_order_;
  ChangeSet changes_;
};

}  // namespace hydrant
