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
  // There is no intent from a detachment or a new topology until the controller sends it again.
  std::optional<Intent> intent;
  // The generation of the intent that the signaller was last given.
  std::optional<Generation> target_generation;
  // A fault is kept until the change succeeds, or an intent of another generation arrives.
  std::optional<Fault> fault;
  // The last report, without its recorded lanes. It keeps the same report from being sent twice.
  std::optional<Report> reported;
  // The PEs that the next state sync must ask, besides those that the intent names.
  std::set<IpAddress> pes_to_sync;
  // The PEs whose CEs have made a hose request, and wait for a Rerouting_ACK.
  std::set<IpAddress> requesting_pes;
  Generation generation_at_request;
  // During a repair, the generation on the wire when the repair began.
  std::optional<Generation> repairs_from;

  bool needs_sync = true;        // the agent does not know what the PEs hold
  bool needs_target = true;      // the signaller must be given the intent again
  bool needs_new_paths = false;  // all Paths are to be sent, even if routers hold the right ones
  bool is_queued = false;        // it waits for a slot in the window
  bool is_dirty = false;         // the next `VpnScheduler::advance` will look at it
  int retries = 0;               // after timeouts, since the last success

  // When the VPN was last worked on while unconfirmed, or its pending PEs last changed.
  session::Time last_busy;
  // When the current wait times out.
  session::Time deadline = session::never;
  // When the VPN must give up its slot in the window. It is `never` while the VPN has no slot.
  session::Time slot_ends = session::never;
  // When the scheduler must look at the VPN again if nothing happens before.
  session::Time wake = session::never;

  // Returns whether the kept fault says more than that an answer is missing.
  [[nodiscard]] bool has_cause() const { return fault && fault->kind != FaultKind::unreachable; }
  // Returns whether every router that answers has confirmed all that the agent wants of it.
  [[nodiscard]] bool is_confirmed() const {
    return intent && reported && !reported->fault && !needs_target;
  }
  // Returns whether the VPN is confirmed, and no silent PE is pending.
  [[nodiscard]] bool is_settled() const { return is_confirmed() && reported->pending.empty(); }
};

}  // namespace hydrant::rsvp_driver
