// A private view of the controller's state, in which one change is worked out.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "controller/state/inventory.hpp"

namespace hydrant {

// Holds the network, a copy of the ledger, and the VPN records that were included, and collects the
// changes that are made to them. Nobody else sees those changes, so the work needs no lock.
// StateManager then commits the transaction if it is still valid (optimistic concurrency control).
// A copy can be used to try a change out and be thrown away.
class Transaction {
 public:
  Transaction(const Inventory& inventory, std::string actor, Instant now, Objective objective);

  [[nodiscard]] const Network& network() const { return *network_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] Instant now() const { return now_; }
  [[nodiscard]] Objective objective() const { return objective_; }

  // Adds one of the inventory's records to the view. The transaction is valid only as long as
  // nobody else changes that record.
  void include(const RecordPtr& record);
  // Returns the record as this transaction has changed it. Returns null if the record was removed,
  // or was never included.
  [[nodiscard]] RecordPtr find(VpnId id) const;
  // Returns the records that have not been removed, in the order in which they were added.
  [[nodiscard]] std::vector<RecordPtr> records() const;

  // Computes the record's booking and stores the record. Returns false, and changes nothing, if the
  // booking does not fit.
  [[nodiscard]] bool try_put(VpnRecord record);
  // Works like `try_put`, for a record that is known to fit. Throws std::logic_error if the booking
  // does not fit after all.
  void put(VpnRecord record);
  void remove(VpnId id);

  void set_conditions(Conditions conditions);
  // Replaces the backbone. Every VPN must have been included, and `records` must hold the records
  // of all the VPNs that remain, renumbered for the new topology.
  void set_backbone(Backbone backbone, Conditions conditions, std::vector<VpnRecord> records);
  void set_tokens(Tokens tokens) { changes_.tokens = std::move(tokens); }
  void add_receipt(IdempotencyReceipt receipt) { changes_.receipts.push_back(std::move(receipt)); }
  // Discards the events and receipts that are older than the cutoff.
  void prune_before(RetentionCutoff retention_cutoff) {
    changes_.retention_cutoff = retention_cutoff;
  }

  // Adds an event, and fills in its time and actor.
  void add_event(Event event);
  // Adds an event about a VPN. Its message is "VPN 'NAME' " followed by `what`.
  void add_event(const VpnRecord& record, std::string kind, std::string_view what);

  // Returns whether the changes can be applied to an inventory that others may have changed since
  // the transaction began. The network and the included records must be unchanged, new names and
  // receipts must still be unused, and bookings that grow must still fit.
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
  // Each record as it was when the transaction included it. The entry is null for a VPN that the
  // transaction creates.
  std::map<VpnId, RecordPtr> originals_;
  std::vector<VpnId> ids_in_order_;
  ChangeSet changes_;
};

}  // namespace hydrant
