// The agent's VPNs: whose turn it is, who has run out of time, and what to report.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "southbound/rsvp/driver/audit.hpp"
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

class VpnScheduler {
 public:
  explicit VpnScheduler(DriverContext& context) : context_(context) {}

  // No VPN is worked on until its intent has come again.
  void forget_intents();
  void submit(Intent intent);
  void hand_over(VpnId vpn);
  void hand_over_all();

  // For news of a VPN: it is looked at in the next `advance`, and has its patience back.
  ScheduledVpn* on_progress(VpnId vpn);
  // For what may be no news: it is looked at too, but keeps its deadline.
  ScheduledVpn* mark_dirty(VpnId vpn);
  [[nodiscard]] ScheduledVpn* find(VpnId vpn);
  void record_fault(ScheduledVpn& vpn, std::optional<Fault> fault);

  // A PE holds something else than the agent thought. All of the VPN is read again and put right.
  void repair(VpnId vpn, const IpAddress& pe);
  // Repairs the VPNs that differ from an inventory, and gives those that are not the agent's.
  std::vector<VpnId> compare_with(const PeInventory& inventory);
  // The VPNs whose LSPs the agent keeps up with no intent, by head-end.
  [[nodiscard]] std::map<IpAddress, std::vector<VpnId>> without_intent() const;

  void on_sync_end(const IpAddress& pe, VpnId vpn, std::uint64_t serial);
  void on_first_hello(const IpAddress& router);
  void on_restart(const IpAddress& router);
  void on_silence_changed();

  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  std::vector<Report> take_reports() { return std::exchange(reports_, {}); }
  [[nodiscard]] bool has_queue() const { return !restorations_.empty() || !queue_.empty(); }
  [[nodiscard]] bool has_work() const;

 private:
  void enqueue(VpnId id, ScheduledVpn& vpn, bool is_restoration = false);
  [[nodiscard]] std::optional<LaneId> dead_lane_in(const Intent& intent) const;
  void start(VpnId id, ScheduledVpn& vpn, session::Time now);
  void start_over(VpnId id, ScheduledVpn& vpn);
  void advance_vpn(VpnId id, ScheduledVpn& vpn, session::Time now);
  void wait_or_time_out(VpnId id, ScheduledVpn& vpn, const IpAddress& awaited, session::Time now);
  void wait_for_other_lsps(VpnId id, ScheduledVpn& vpn, session::Time now);
  VpnSignaller::Status signal(ScheduledVpn& vpn);
  void report_fault(VpnId id, ScheduledVpn& vpn, Fault fault);
  void report_success(VpnId id, ScheduledVpn& vpn, const std::set<IpAddress>& pending);
  void notify_requesting_pes(VpnId id, ScheduledVpn& vpn);
  void free_slot(ScheduledVpn& vpn);
  void set_wake(VpnId id, ScheduledVpn& vpn, session::Time wake);

  DriverContext& context_;
  std::unordered_map<VpnId, ScheduledVpn> vpns_;
  std::set<VpnId> unsettled_;       // they have been worked on, and wait for something
  std::deque<VpnId> restorations_;  // they leave a dead link, and go before the queue
  std::deque<VpnId> queue_;
  std::size_t slots_taken_ = 0;
  std::vector<VpnId> dirty_;
  std::set<std::pair<session::Time, VpnId>> wakes_;
  std::vector<Report> reports_;
};

}  // namespace hydrant::rsvp_driver
