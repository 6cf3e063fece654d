// What the scheduler keeps for each VPN.
#pragma once

#include <set>

#include "southbound/rsvp/driver/vpn_signaller.hpp"

namespace hydrant::rsvp_driver {

struct ScheduledVpn {
  ScheduledVpn(DriverContext& context, VpnId vpn) : signaller(context, vpn) {}

  VpnSignaller signaller;
  std::optional<Intent> intent;  // none between a new topology and the intents that follow it
  std::optional<Generation> target_generation;
  std::optional<Fault> fault;       // it stands until the VPN is whole, or has another generation
  std::optional<Report> reported;   // the last report, without its recorded lanes
  std::set<IpAddress> pes_to_sync;  // beside the PEs that its intent names
  std::set<IpAddress> requesting_pes;  // PEs whose CEs wait for the Rerouting_ACK
  Generation generation_at_request;
  std::optional<Generation> repairs_from;  // the generation on the wire when a repair began

  bool needs_sync = true;
  bool needs_target = true;
  bool needs_new_paths = false;  // even if routers hold the right ones
  bool is_queued = false;
  bool is_dirty = false;
  int retries = 0;

  session::Time last_busy;
  session::Time deadline = session::never;
  session::Time slot_ends = session::never;  // while it takes up a place in the window
  session::Time wake = session::never;

  // Whether a fault stands that says more than that a router is silent.
  [[nodiscard]] bool has_cause() const { return fault && fault->kind != FaultKind::unreachable; }
  // Whether every router that answers has confirmed all that the agent wants of it.
  [[nodiscard]] bool is_confirmed() const {
    return intent && reported && !reported->fault && !needs_target;
  }
  // The same, with no silent PE left pending.
  [[nodiscard]] bool is_settled() const { return is_confirmed() && reported->pending.empty(); }
};

}  // namespace hydrant::rsvp_driver
