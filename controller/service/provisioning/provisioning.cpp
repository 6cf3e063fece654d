#include "controller/service/provisioning/provisioning.hpp"

#include "controller/service/provisioning/orders.hpp"
#include "controller/state/renumbering.hpp"

namespace hydrant {
namespace {

// A caller that is confined to one customer may order VPNs only for that customer.
Result<> assign_customer(const Caller& caller, Vpn& vpn) {
  if (caller.customer.empty()) return {};
  if (!vpn.customer.empty() && vpn.customer != caller.customer) {
    return fail(ErrorKind::forbidden, "customer: this token acts only for '{}'", caller.customer);
  }
  vpn.customer = caller.customer;
  return {};
}

// Handles a repeated request, by including the VPNs that the first request created.
ChangeResult<> include_created_earlier(const Inventory& inventory, const Caller& caller,
                                       const Provisioning::Creation& creation,
                                       Transaction& transaction) {
  if (inventory.receipt(creation.receipt->key)->request != creation.receipt->request) {
    return fail(ErrorKind::invalid, "this idempotency key was used for a different request");
  }
  for (const Vpn& vpn : creation.vpns) {
    const Result<RecordPtr> record = look_up(inventory, {caller, vpn.name});
    if (!record) {
      return fail(ErrorKind::conflict,
                  "this request was carried out before, and VPN '{}' has since been deleted",
                  vpn.name);
    }
    transaction.include(*record);
  }
  return {};
}

ChangeResult<> check_names(const Inventory& inventory, const Caller& caller,
                           const std::vector<Vpn>& vpns) {
  std::set<std::string_view> names;
  for (const Vpn& vpn : vpns) {
    if (!names.insert(vpn.name).second) {
      return fail(ErrorKind::invalid, "the list has two VPNs named '{}'", vpn.name);
    }
    if (const RecordPtr holder = inventory.find(vpn.name)) {
      const bool is_being_deleted = caller.sees(*holder) && holder->state() == VpnState::deleting;
      return fail(ErrorKind::conflict, "the name '{}' is taken{}", vpn.name,
                  is_being_deleted ? " by a VPN that is still being deleted" : "");
    }
  }
  return {};
}

}  // namespace

Result<RecordPtr> look_up(const Inventory& inventory, const VpnSelector& selector) {
  RecordPtr record = inventory.find(selector.name);
  if (!record || !selector.caller.sees(*record)) {
    return fail(ErrorKind::not_found, "there is no VPN '{}'", selector.name);
  }
  if (selector.version && *selector.version != record->version()) {
    return fail(ErrorKind::outdated, "VPN '{}' has changed since it was read", selector.name);
  }
  return record;
}

// IDs count up from a random start. A controller that runs on the wrong database is then very
// unlikely to give a new VPN an ID that routers already hold for another VPN.
Provisioning::Provisioning(StateManager& state_manager, const Dispatcher& dispatcher,
                           Settings settings)
    : state_manager_(state_manager),
      dispatcher_(dispatcher),
      highest_id_(settings.highest_id),
      last_id_(settings.seed % highest_id_.value()) {}

ChangeResult<std::vector<VpnId>> Provisioning::unused_ids(const Inventory& inventory,
                                                          std::size_t count) {
  std::vector<VpnId> ids;
  for (std::uint64_t tried = 0; ids.size() < count; ++tried) {
    if (tried == highest_id_.value()) {
      return fail(ErrorKind::conflict, "all {} VPN IDs are in use", highest_id_.value());
    }
    last_id_ = last_id_ == highest_id_ ? VpnId(1) : last_id_.next();
    if (!inventory.find(last_id_) && !dispatcher_.is_orphan(last_id_)) ids.push_back(last_id_);
  }
  return ids;
}

ChangeResult<std::vector<RecordPtr>> Provisioning::create(const Caller& caller,
                                                          const Creation& creation) {
  std::vector<VpnId> ids;
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    ids.clear();
    if (creation.receipt && inventory.receipt(creation.receipt->key) != nullptr) {
      return include_created_earlier(inventory, caller, creation, transaction);
    }
    if (creation.receipt) transaction.add_receipt(*creation.receipt);
    return check_names(inventory, caller, creation.vpns)
        .and_then([&] { return unused_ids(inventory, creation.vpns.size()); })
        .map([&](std::vector<VpnId> unused) { ids = std::move(unused); });
  };
  const auto decide = [&](Transaction& transaction) -> ChangeResult<> {
    const Renumbering renumbering(*creation.topology, transaction.network().topology());
    for (std::size_t i = 0; i < ids.size(); ++i) {
      Result<Vpn> vpn = renumbering.vpn(creation.vpns[i]);
      if (!vpn) return pass_on(vpn);
      if (const Result<> assigned = assign_customer(caller, *vpn); !assigned) {
        return pass_on(assigned);
      }
      ChangeResult<> admitted = admit(transaction, ids[i], std::move(*vpn));
      if (!admitted) return admitted;
    }
    return {};
  };
  return state_manager_.commit_for_records({caller.name, prepare, decide});
}

ChangeResult<RecordPtr> Provisioning::change(
    const VpnSelector& selector,
    const std::function<ChangeResult<>(Transaction&, const VpnRecord&)>& decide) {
  RecordPtr record;
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    const Result<RecordPtr> found = look_up(inventory, selector);
    if (!found) return pass_on(found);
    record = *found;
    transaction.include(record);
    return {};
  };
  const auto decide_for_record = [&](Transaction& transaction) {
    return decide(transaction, *record);
  };
  return state_manager_.commit_for_records({selector.caller.name, prepare, decide_for_record})
      .map([](const std::vector<RecordPtr>& changed) { return changed.at(0); });
}

ChangeResult<RecordPtr> Provisioning::amend(const VpnSelector& selector, const Edit& edit) {
  return change(selector, [&](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    Result<Vpn> vpn = edit(*record.topology, record.vpn());
    if (!vpn) return pass_on(vpn);
    const Result<> assigned = assign_customer(selector.caller, *vpn);
    if (!assigned) return pass_on(assigned);
    return revise(transaction, record, std::move(*vpn));
  });
}

ChangeResult<RecordPtr> Provisioning::reoptimize(const VpnSelector& selector) {
  return change(selector, [](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    hydrant::reoptimize(transaction, record);
    return {};
  });
}

ChangeResult<std::vector<std::string>> Provisioning::reoptimize_all(const Caller& caller) {
  std::vector<std::string> moved;
  const Transaction all =
      state_manager_.snapshot([&](const VpnRecord& record) { return caller.sees(record); });
  for (const RecordPtr& each : all.records()) {
    bool moves = false;
    const auto changed =
        change({caller, each->name()}, [&](Transaction& transaction, const VpnRecord& record) {
          moves = hydrant::reoptimize(transaction, record);
          return ChangeResult<>();
        });
    if (!changed && changed.error().error.kind != ErrorKind::not_found) return pass_on(changed);
    if (changed && moves) moved.push_back(each->name());
  }
  return moved;
}

ChangeResult<RecordPtr> Provisioning::remove(const VpnSelector& selector) {
  return change(selector, [](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    start_teardown(transaction, record);
    return {};
  });
}

ChangeResult<> Provisioning::remove_unconfirmed(const Caller& caller, VpnId id) {
  const auto prepare = [&](const Inventory& inventory, Transaction& transaction) -> ChangeResult<> {
    const RecordPtr record = inventory.find(id);
    if (!record || record->state() != VpnState::deleting) return {};
    transaction.include(record);
    transaction.add_event(*record, "vpn.deleted",
                          "is gone by force, though routers may still hold part of it");
    transaction.remove(id);
    return {};
  };
  return state_manager_.commit({caller.name, prepare});
}

RecordPtr Provisioning::await(const VpnRecord& record, std::chrono::milliseconds time) const {
  RecordPtr latest;
  state_manager_.wait_until(
      [&](const CommittedState& committed) {
        latest = committed.inventory.find(record.id);
        return !latest || latest->confirmed_generation() >= record.last().generation;
      },
      time);
  return latest;
}

}  // namespace hydrant
