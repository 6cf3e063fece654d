// The operations with which API callers create, change and delete VPNs.
#pragma once

#include <optional>
#include <string>

#include "controller/agents/dispatcher.hpp"

namespace hydrant {

// Who is making a request.
struct Caller {
  std::string name;
  std::string customer;  // if set, the caller sees only this customer's VPNs

  [[nodiscard]] bool sees(const VpnRecord& record) const {
    return customer.empty() || record.vpn().customer == customer;
  }
};

// Names the VPN that a request is for.
struct VpnSelector {
  Caller caller;
  std::string name;
  std::optional<std::string> version;  // if set, the request applies only to this version
};

// Returns the selected VPN. Fails with `not_found` if the caller cannot see such a VPN, and with
// `outdated` if its version differs.
Result<RecordPtr> look_up(const Inventory& inventory, const VpnSelector& selector);

// Turns each request into a commit. It checks what the caller may see, allocates VPN IDs, and
// leaves the decision to admission.hpp and orders.hpp. Each function returns once its change is
// durable. Routers confirm the change later, and `await` waits until they have. Any thread may use
// this class.
class Provisioning {
 public:
  struct Settings {
    std::uint64_t seed = 0;  // chooses the first VPN ID
    VpnId highest_id{0xffff'ffff};
  };

  // A request for new VPNs. The IDs of their sites' PEs refer to `topology`.
  struct Creation {
    TopologyPtr topology;
    std::vector<Vpn> vpns;
    // A receipt makes the request idempotent. A repeated request creates nothing, and returns the
    // current records of the VPNs that the first request created.
    std::optional<IdempotencyReceipt> receipt;
  };

  // Computes the wanted VPN from the present one. It may be called more than once.
  using Edit = std::function<Result<Vpn>(const Topology&, const Vpn&)>;

  Provisioning(StateManager& state_manager, const Dispatcher& dispatcher, Settings settings);

  // Creates all of the VPNs, or none of them.
  ChangeResult<std::vector<RecordPtr>> create(const Caller& caller, const Creation& creation);
  // Gives the VPN the order that `edit` returns.
  ChangeResult<RecordPtr> amend(const VpnSelector& selector, const Edit& edit);
  ChangeResult<RecordPtr> reoptimize(const VpnSelector& selector);
  // Re-optimises each VPN that the caller can see, and returns the names of those that move.
  ChangeResult<std::vector<std::string>> reoptimize_all(const Caller& caller);
  // Starts the VPN's teardown.
  ChangeResult<RecordPtr> remove(const VpnSelector& selector);
  // Removes a VPN that is being deleted, without waiting for routers to confirm the teardown. It
  // does nothing if the VPN is already gone, or is not being deleted.
  ChangeResult<> remove_unconfirmed(const Caller& caller, VpnId id);

  // Commits the change that `decide` makes to one VPN, and returns the new record. `decide` may be
  // called more than once, and must not remove the record.
  ChangeResult<RecordPtr> change(
      const VpnSelector& selector,
      const std::function<ChangeResult<>(Transaction&, const VpnRecord&)>& decide);

  // Waits until routers have confirmed the record's last generation or a later one, such as a
  // rollback, or until the time is up. Returns the VPN as it is then, or null if it is gone.
  [[nodiscard]] RecordPtr await(const VpnRecord& record, std::chrono::milliseconds time) const;

 private:
  ChangeResult<std::vector<VpnId>> unused_ids(const Inventory& inventory, std::size_t count);

  StateManager& state_manager_;
  const Dispatcher& dispatcher_;
  VpnId highest_id_;
  VpnId last_id_;  // used only in `prepare`, under the state manager's lock
};

}  // namespace hydrant
