// What the scheduler keeps for each VPN.
#pragma once

#include <set>

#include "southbound/rsvp/driver/vpn_signaller.hpp"

namespace hydrant::rsvp_driver {

// One VPN's signaller and intent, with its place in the scheduler's queues and what has been
// reported about it.
struct ScheduledVpn {
  ScheduledVpn(DriverContext& context, VpnId vpn) : signaller(context, vpn) {}

  VpnSignaller signaller;
  // The intent is cleared when the agent detaches or gets a new topology, and stays empty until the
  // controller sends it again.
  std::optional<Intent> intent;
  // The generation of the intent that the signaller was last given.
  std::optional<Generation> target_generation;
  // A fault is kept until the change succeeds, or an intent of another generation arrives.
  std::optional<Fault> fault;
  // The last report that was sent, without its recorded lanes. A new report is compared with it, so
  // that the same report is not sent twice.
  std::optional<Report> reported;
  // The PEs that the next state sync must ask, besides those that the intent names.
  std::set<IpAddress> pes_to_sync;
  // The PEs whose CEs have made a hose request, and wait for a Rerouting_ACK.
  std::set<IpAddress> requesting_pes;
  Generation generation_at_request;
  // The signaller's generation when the current repair began. It is empty outside a repair.
  std::optional<Generation> repairs_from;

  bool needs_sync = true;        // the agent does not know what the PEs hold
  bool needs_target = true;      // the signaller must be given the intent again
  bool needs_new_paths = false;  // all Paths are to be sent, even if routers hold the right ones
  bool is_queued = false;        // the VPN waits for a slot in the window
  bool is_dirty = false;         // the next `VpnScheduler::advance` will look at the VPN
  int retries = 0;               // how often the change has been retried since the last success

  // The last time that the VPN was worked on while not confirmed, or that its list of pending
  // PEs changed.
  session::Time last_busy;
  // When the current wait times out.
  session::Time deadline = session::never;
  // When the VPN must give up its slot in the window. It is `never` while the VPN has no slot.
  session::Time slot_ends = session::never;
  // When the scheduler must look at the VPN again if nothing happens before.
  session::Time wake = session::never;

  // Returns whether `fault` names a cause, rather than only a router that has not answered.
  [[nodiscard]] bool has_cause() const { return fault && fault->kind != FaultKind::unreachable; }
  // Returns whether every router that answers has confirmed all that the agent wants of it.
  [[nodiscard]] bool is_confirmed() const {
    return intent && reported && !reported->fault && !needs_target;
  }
  // Returns whether the VPN is confirmed, and no silent PE is pending.
  [[nodiscard]] bool is_settled() const { return is_confirmed() && reported->pending.empty(); }
};

}  // namespace hydrant::rsvp_driver
