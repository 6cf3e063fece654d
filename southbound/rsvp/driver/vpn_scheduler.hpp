// Schedules the signalling of an agent's VPNs, and reports the outcomes.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "southbound/rsvp/driver/audit.hpp"
#include "southbound/rsvp/driver/scheduled_vpn.hpp"

namespace hydrant::rsvp_driver {

// Holds a signaller for each VPN, and decides when it runs. A VPN needs one of `Settings::window`
// slots to start, so that a burst of intents cannot make all the VPNs time out. A VPN that is
// leaving a dead link goes ahead of the others.
//
//   state       event                                  next state
//   (any)       an intent, or a repair                 queued, unless it keeps its slot
//   queued      a slot is free                         signalling
//   signalling  the signaller is done                  confirmed, which is reported
//   signalling  a fault, or no progress in time        faulty, which is reported
//   faulty      the signaller is done after all        confirmed, which is reported
//   faulty      the pause after a timeout ends         queued, to start over (hose profile only)
//   confirmed   a fault, such as a dead lane           faulty, which is reported
//   confirmed   a router loses state                   signalling
//
// These states are not stored, but follow from the members of `ScheduledVpn`.
class VpnScheduler {
 public:
  explicit VpnScheduler(DriverContext& context) : context_(context) {}

  // Drops every intent. No VPN is worked on until its intent has come again.
  void forget_intents();
  void submit(Intent intent);
  // Forgets a VPN, and leaves it in the network.
  void hand_over(VpnId vpn);
  void hand_over_all();

  // Marks the VPN for the next `advance`, and restarts its timeout. Like `mark_dirty` and `find`,
  // it returns null for an unknown VPN.
  ScheduledVpn* on_progress(VpnId vpn);
  // Marks the VPN for the next `advance`, but leaves its timeout running.
  ScheduledVpn* mark_dirty(VpnId vpn);
  [[nodiscard]] ScheduledVpn* find(VpnId vpn);
  // Keeps a fault, if there is one, for the VPN's next report.
  void record_fault(ScheduledVpn& vpn, std::optional<Fault> fault);

  // Reads the whole VPN back from its PEs, and corrects it. Call this when `pe` turns out to hold
  // something other than the agent expected.
  void repair(VpnId vpn, const IpAddress& pe);
  // Repairs the VPNs that differ from an inventory. Returns the VPNs in the inventory for which the
  // agent has no intent.
  std::vector<VpnId> compare_with(const PeInventory& inventory);
  // Returns the VPNs that the agent still holds but has no intent for. Each is listed under every
  // PE where it has a hose, the head-end of an LSP, or an open state sync.
  [[nodiscard]] std::map<IpAddress, std::vector<VpnId>> vpns_without_intent_by_pe() const;

  void on_sync_end(const IpAddress& pe, VpnId vpn, std::uint64_t serial);
  void on_first_hello(const IpAddress& router);
  void on_restart(const IpAddress& router);
  void on_silence_changed();

  // Works on the VPNs whose timers are due or that are marked as dirty, and starts queued VPNs
  // while there are free slots.
  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  std::vector<Report> take_reports() { return std::exchange(reports_, {}); }
  [[nodiscard]] bool has_queue() const { return !restorations_.empty() || !queue_.empty(); }
  // Returns whether any VPN is queued, dirty, or waiting for an answer that has not timed out.
  [[nodiscard]] bool has_work() const;

 private:
  void enqueue(VpnId id, ScheduledVpn& vpn, bool is_restoration = false);
  // Returns a dead lane of the intent's trees, if they have one.
  [[nodiscard]] std::optional<LaneId> dead_lane_in(const Intent& intent) const;
  // Gives a VPN a slot, and begins its state syncs if it needs them.
  void start(VpnId id, ScheduledVpn& vpn, session::Time now);
  // Forgets what the VPN has installed, and queues it to begin again with a state sync.
  void start_over(VpnId id, ScheduledVpn& vpn);
  // Runs the signaller, and then reports the outcome or sets a timer.
  void advance_vpn(VpnId id, ScheduledVpn& vpn, session::Time now);
  void wait_or_time_out(VpnId id, ScheduledVpn& vpn, const IpAddress& awaited, session::Time now);
  void wait_for_other_lsps(VpnId id, ScheduledVpn& vpn, session::Time now);
  // Gives the signaller the VPN's intent if `needs_target` is set, and then advances the signaller.
  VpnSignaller::Status signal(ScheduledVpn& vpn);
  void report_fault(VpnId id, ScheduledVpn& vpn, Fault fault);
  void report_success(VpnId id, ScheduledVpn& vpn, const std::set<IpAddress>& pending);
  void notify_requesting_pes(VpnId id, ScheduledVpn& vpn);
  void free_slot(ScheduledVpn& vpn);
  void set_wake(VpnId id, ScheduledVpn& vpn, session::Time wake);

  DriverContext& context_;
  std::unordered_map<VpnId, ScheduledVpn> vpns_;
  // The VPNs that have been worked on, and are unconfirmed or have a PE pending.
  std::set<VpnId> unsettled_;
  // The VPNs that are leaving a dead link. They start before those in `queue_`.
  std::deque<VpnId> restorations_;
  std::deque<VpnId> queue_;
  std::size_t slots_taken_ = 0;
  std::vector<VpnId> dirty_;
  std::set<std::pair<session::Time, VpnId>> wakes_;
  std::vector<Report> reports_;
};

}  // namespace hydrant::rsvp_driver
