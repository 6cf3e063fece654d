#include "controller/state/transaction.hpp"

#include <algorithm>
#include <stdexcept>

namespace hydrant {

Transaction::Transaction(const Inventory& inventory, std::string actor, Instant now,
                         Objective objective)
    : actor_(std::move(actor)),
      now_(now),
      objective_(objective),
      original_network_(inventory.network()),
      network_(original_network_),
      ledger_(inventory.ledger()) {}

void Transaction::include(const RecordPtr& record) {
  if (originals_.emplace(record->id, record).second) ids_in_order_.push_back(record->id);
}

RecordPtr Transaction::find(VpnId id) const {
  for (const auto* records : {&changes_.vpns, &originals_}) {
    if (const auto found = records->find(id); found != records->end()) return found->second;
  }
  return nullptr;
}

std::vector<RecordPtr> Transaction::records() const {
  std::vector<RecordPtr> present;
  for (const VpnId id : ids_in_order_) {
    if (RecordPtr record = find(id)) present.push_back(std::move(record));
  }
  return present;
}

bool Transaction::try_put(VpnRecord record) {
  record.booking = booking_for(record);
  const VpnId id = record.id;
  if (!ledger_.has_room(*network_, booking_of(find(id)), record.booking)) return false;
  set(id, std::make_shared<const VpnRecord>(std::move(record)));
  return true;
}

void Transaction::put(VpnRecord record) {
  const std::string name = record.name();
  if (!try_put(std::move(record))) {
    throw std::logic_error(fmt::format("the plan of VPN '{}' would overbook a link", name));
  }
}

void Transaction::remove(VpnId id) {
  set(id, nullptr);
}

void Transaction::set(VpnId id, RecordPtr record) {
  ledger_.rebook(booking_of(find(id)), booking_of(record));
  if (originals_.emplace(id, nullptr).second) ids_in_order_.push_back(id);
  changes_.vpns[id] = std::move(record);
}

void Transaction::set_conditions(Conditions conditions) {
  if (conditions == network_->conditions()) return;
  network_ = std::make_shared<const Network>(network_->with_conditions(conditions));
  changes_.conditions = std::move(conditions);
}

void Transaction::set_backbone(Backbone backbone, Conditions conditions,
                               std::vector<VpnRecord> records) {
  network_ = std::make_shared<const Network>(backbone, conditions);
  ledger_ = Ledger(*backbone.topology);
  for (VpnRecord& record : records) {
    record.topology = backbone.topology;
    record.booking = booking_for(record);
    ledger_.rebook({}, record.booking);
    const VpnId id = record.id;
    changes_.vpns[id] = std::make_shared<const VpnRecord>(std::move(record));
  }
  changes_.backbone = std::move(backbone);
  changes_.conditions = std::move(conditions);
}

void Transaction::add_event(Event event) {
  event.time = std::chrono::floor<std::chrono::milliseconds>(now_);
  event.actor = actor_;
  changes_.events.push_back(std::move(event));
}

void Transaction::add_event(const VpnRecord& record, std::string kind, std::string_view what) {
  add_event({.kind = std::move(kind),
             .message = fmt::format("VPN '{}' {}", record.name(), what),
             .vpn = record.name(),
             .customer = record.vpn().customer});
}

bool Transaction::is_valid_for(const Inventory& inventory) const {
  const auto is_unchanged = [&](const auto& entry) {
    const auto& [id, original] = entry;
    if (inventory.find(id) != original) return false;
    // A VPN that this transaction creates needs its name to be still free.
    return original != nullptr || inventory.find(find(id)->name()) == nullptr;
  };
  const auto is_new = [&](const IdempotencyReceipt& receipt) {
    return !inventory.receipt(receipt.key);
  };
  if (inventory.network() != original_network_ || !std::ranges::all_of(originals_, is_unchanged) ||
      !std::ranges::all_of(changes_.receipts, is_new)) {
    return false;
  }

  std::map<LaneId, Bandwidth> growth;
  for (const auto& [id, record] : changes_.vpns) {
    for (const auto& [lane, rate] : booking_of(originals_.at(id))) growth[lane] -= rate;
    for (const auto& [lane, rate] : booking_of(record)) growth[lane] += rate;
  }
  return std::ranges::all_of(growth, [&](const auto& entry) {
    return entry.second <=
           std::max(Bandwidth(), inventory.ledger().room_on(entry.first, *network_));
  });
}

}  // namespace hydrant
