#include "controller/state/inventory.hpp"

namespace hydrant {

void Inventory::apply(const ChangeSet& changes) {
  if (changes.backbone) {
    network_ = std::make_shared<const Network>(*changes.backbone, changes.conditions.value());
    ledger_ = Ledger(network_->topology());
    by_name_.clear();
    needing_attention_.clear();
    too_slow_.clear();
    by_id_.clear();
    counts_ = {};
    unconfirmed_ = 0;
  } else if (changes.conditions && *changes.conditions != network_->conditions()) {
    network_ = std::make_shared<const Network>(network_->with_conditions(*changes.conditions));
    needing_attention_.clear();
    for (const auto& [name, record] : by_name_) note_if_needs_attention(record);
  }

  // Remove every old record before adding a new one, because a name may pass to another VPN.
  for (const auto& [id, record] : changes.vpns) remove(id);
  for (const auto& [id, record] : changes.vpns) {
    if (record) add(record);
  }
  if (!changes.vpns.empty()) ++revision_;

  if (changes.tokens) tokens_ = *changes.tokens;
  if (changes.is_full_state) receipts_.clear();
  for (const IdempotencyReceipt& receipt : changes.receipts) receipts_[receipt.key] = receipt;
  if (const auto& retention_cutoff = changes.retention_cutoff) {
    std::erase_if(receipts_, [&](const auto& entry) {
      return entry.second.time < retention_cutoff->first_receipt;
    });
  }
}

void Inventory::remove(VpnId id) {
  const auto found = by_id_.find(id);
  if (found == by_id_.end()) return;
  const VpnRecord& record = *found->second;
  ledger_.rebook(record.booking, {});
  --counts_.at(static_cast<std::size_t>(record.state()));
  if (record.unconfirmed_since) --unconfirmed_;
  by_name_.erase(record.name());
  needing_attention_.erase(record.name());
  too_slow_.erase(id);
  by_id_.erase(found);
}

void Inventory::add(const RecordPtr& record) {
  ledger_.rebook({}, record->booking);
  ++counts_.at(static_cast<std::size_t>(record->state()));
  if (record->unconfirmed_since) ++unconfirmed_;
  by_name_[record->name()] = record;
  by_id_[record->id] = record;
  if (record->excess_delay_ms()) too_slow_.insert(record->id);
  note_if_needs_attention(record);
}

void Inventory::note_if_needs_attention(const RecordPtr& record) {
  if (record->stall || record->state() == VpnState::degraded ||
      network_->restricts_any(record->booking) || too_slow_.contains(record->id)) {
    needing_attention_[record->name()] = record;
  }
}

RecordPtr Inventory::find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

RecordPtr Inventory::find(VpnId id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? nullptr : found->second;
}

const IdempotencyReceipt* Inventory::receipt(const std::string& key) const {
  const auto found = receipts_.find(key);
  return found == receipts_.end() ? nullptr : &found->second;
}

std::vector<RecordPtr> select(const Inventory::ByName& records,
                              const std::function<bool(const VpnRecord&)>& is_wanted) {
  std::vector<RecordPtr> selected;
  for (const auto& [name, record] : records) {
    if (is_wanted(*record)) selected.push_back(record);
  }
  return selected;
}

}  // namespace hydrant
