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
struct Subject {
  Caller caller;
  std::string name;
  std::optional<std::string> version;  // if given, the VPN's must be this
};

// The VPN, or `not_found` or `outdated`.
Result<RecordPtr> look_up(const Inventory& inventory, const Subject& subject);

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

  Provisioning(Journal& journal, const Dispatcher& dispatcher, Settings settings);

  // All of them, or none.
  Answer<std::vector<RecordPtr>> create(const Caller& caller, const Creation& creation);
  Answer<RecordPtr> amend(const Subject& subject, const Edit& edit);
  Answer<RecordPtr> reoptimize(const Subject& subject);
  // Returns the names of those that move.
  Answer<std::vector<std::string>> reoptimize_all(const Caller& caller);
  Answer<RecordPtr> remove(const Subject& subject);
  // Drops a VPN that is being deleted, with no word from routers. One that is gone is no error.
  Answer<> write_off(const Caller& caller, VpnId id);

  // Any other change to one VPN, which keeps its record.
  Answer<RecordPtr> change(const Subject& subject,
                           const std::function<Answer<>(Draft&, const VpnRecord&)>& decide);

  // Waits until the network has carried out what a record was heading for, or has failed to.
  // Returns the VPN as it then is, or null if it is gone.
  [[nodiscard]] RecordPtr await(const VpnRecord& record, std::chrono::milliseconds time) const;

 private:
  Answer<std::vector<VpnId>> unused_ids(const Inventory& inventory, std::size_t count);

  Journal& journal_;
  const Dispatcher& dispatcher_;
  VpnId highest_id_;
  VpnId last_id_;  // only touched while the journal prepares a change
};

}  // namespace hydrant
