// The status that the API shows for a VPN. It combines the stored record with what agents have
// reported since, so it stays true while the database is slow or down.
#pragma once

#include "controller/controller.hpp"

namespace hydrant {

struct VpnStatus {
  VpnState state = VpnState::signalling;
  std::string reason;  // the most pressing problem, or empty if there is none
  std::optional<Instant> unconfirmed_since;
};

// Computes the statuses of VPNs from the link states at the moment of its construction. Create one
// for each request.
class StatusView {
 public:
  explicit StatusView(const Controller& controller);

  [[nodiscard]] VpnStatus of(const VpnRecord& record) const;
  [[nodiscard]] VpnState state_of(const VpnRecord& record) const;
  // Returns how many of the inventory's VPNs are in each state, in the order of `all_vpn_states`.
  [[nodiscard]] std::array<std::size_t, all_vpn_states.size()> count(
      const Inventory& inventory) const;
  // Returns the inventory's network, plus the link failures that have been reported but not stored.
  [[nodiscard]] NetworkPtr network_of(const Inventory& inventory) const;

 private:
  // Returns a failed lane that the VPN's confirmed stage uses. Returns nothing for a VPN that has
  // never served, has failed or is being deleted.
  [[nodiscard]] std::optional<LaneId> failed_lane(const VpnRecord& record) const;
  [[nodiscard]] std::string reason_of(const VpnRecord& record) const;

  const Dispatcher& dispatcher_;
  NetworkPtr stored_;
  LinkMonitor::LiveView live_;
  bool is_store_behind_;
};

}  // namespace hydrant
