// The changes that callers make to VPNs. Each returns once it is durable.
#pragma once

#include <optional>
#include <string>

#include "controller/agents/dispatcher.hpp"

namespace hydrant {

struct Caller {
  std::string name;
  std::string customer;  // if not empty, the VPNs of others do not exist for this caller

  [[nodiscard]] bool sees(const VpnRecord& record) const {
    return customer.empty() || record.vpn().customer == customer;
  }
};

// The VPN that a change is for.
struct VpnSelector {
  Caller caller;
  std::string name;
  std::optional<std::string> version;  // if given, the VPN's must be this
};

// The VPN, or `not_found` or `outdated`.
Result<RecordPtr> look_up(const Inventory& inventory, const VpnSelector& selector);

class Provisioning {
 public:
  struct Settings {
    std::uint64_t seed = 0;
    VpnId highest_id{0xffff'ffff};
  };

  // VPNs, and the topology that their PEs are numbered in.
  struct Creation {
    TopologyPtr topology;
    std::vector<Vpn> vpns;
    // Makes it safe to repeat: a repeat creates nothing, and gets the VPNs as they then are.
    std::optional<Receipt> receipt;
  };

  // Gives what a VPN is to become, from what it is.
  using Edit = std::function<Result<Vpn>(const Topology&, const Vpn&)>;

  Provisioning(StateManager& state_manager, const Dispatcher& dispatcher, Settings settings);

  // All of them, or none.
  ChangeResult<std::vector<RecordPtr>> create(const Caller& caller, const Creation& creation);
  ChangeResult<RecordPtr> amend(const VpnSelector& selector, const Edit& edit);
  ChangeResult<RecordPtr> reoptimize(const VpnSelector& selector);
  // Returns the names of those that move.
  ChangeResult<std::vector<std::string>> reoptimize_all(const Caller& caller);
  ChangeResult<RecordPtr> remove(const VpnSelector& selector);
  // Drops a VPN that is being deleted, with no word from routers. One that is gone is no error.
  ChangeResult<> remove_unconfirmed(const Caller& caller, VpnId id);

  // Any other change to one VPN, which keeps its record.
  ChangeResult<RecordPtr> change(
      const VpnSelector& selector,
      const std::function<ChangeResult<>(Transaction&, const VpnRecord&)>& decide);

  // Waits until the network has carried out what a record was heading for, or has failed to.
  // Returns the VPN as it then is, or null if it is gone.
  [[nodiscard]] RecordPtr await(const VpnRecord& record, std::chrono::milliseconds time) const;

 private:
  ChangeResult<std::vector<VpnId>> unused_ids(const Inventory& inventory, std::size_t count);

  StateManager& state_manager_;
  const Dispatcher& dispatcher_;
  VpnId highest_id_;
  VpnId last_id_;  // only touched while the journal prepares a change
};

}  // namespace hydrant
