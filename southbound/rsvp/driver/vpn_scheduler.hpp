// The agent's VPNs: whose turn it is, who has run out of time, and what to report.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "southbound/rsvp/driver/audit.hpp"
#include "southbound/rsvp/driver/scheduled_vpn.hpp"

namespace hydrant::rsvp_driver {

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
