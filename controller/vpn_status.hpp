// What is true of a VPN at this moment: its record, together with what agents have said since and
// could not be stored yet.
#pragma once

#include "controller/controller.hpp"

namespace hydrant {

struct VpnStatus {
  VpnState state = VpnState::signalling;
  std::string reason;  // the most pressing, if there is any
  std::optional<Instant> unconfirmed_since;
};

// A view of all VPNs at one time, for one request.
class StatusView {
 public:
  explicit StatusView(const Controller& controller);

  [[nodiscard]] VpnStatus of(const VpnRecord& record) const;
  [[nodiscard]] VpnState state_of(const VpnRecord& record) const;
  // How many of the inventory's VPNs are in each state, in the order of `all_vpn_states`.
  [[nodiscard]] std::array<std::size_t, all_vpn_states.size()> count(
      const Inventory& inventory) const;
  // The inventory's network, with the links that are known to have failed since.
  [[nodiscard]] NetworkPtr network_of(const Inventory& inventory) const;

 private:
  [[nodiscard]] std::optional<LaneId> failed_lane(const VpnRecord& record) const;
  [[nodiscard]] std::string reason_of(const VpnRecord& record) const;

  const Dispatcher& dispatcher_;
  NetworkPtr stored_;
  LinkMonitor::LiveView live_;
  bool is_store_behind_;
};

}  // namespace hydrant
