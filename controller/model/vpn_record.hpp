// The controller's record of one VPN, and the state machine that the record follows.
//
// The operator asks for a VPN with an *order*, which gives its sites, hoses and constraints. The
// controller carries an order out in *stages*. A stage is a complete description of what the
// routers should hold, and it has a *generation*, a number that rises with each stage of the VPN.
// Most changes need one stage. A change that must shrink hoses before it has room to move needs
// several: intermediate stages, and then the goal. Link failures and drains add stages too, without
// changing the order.
//
// The stages that have yet to be confirmed are the record's *steps*. Only the first step is sent to
// the agent, as an intent. When the agent reports success for that generation, the step leaves the
// list and the next one is sent. A goal that succeeds becomes the *confirmed* stage, to which a
// failed change is rolled back.
//
// Routers can hold more than one stage at a time. They set up new routes before they tear down old
// ones, and they may keep part of a step that the controller has abandoned. The *installed* stages
// are everything that they may hold besides the first step. A PE that does not answer cannot drop
// its old routes, but a change after which it serves no site goes ahead without it. Such a PE is
// *pending* until it answers, and the routes that it may still send on are the *leftovers*.
//
// The *booking* is the bandwidth that the ledger sets aside for all of this. On each lane it is the
// most that routers will hold at any moment until the last step is confirmed, and never less than a
// rollback would need. Other VPNs therefore cannot take the room that an admitted change needs.
//
// A record is immutable once it is shared. Each transition copies it, edits the copy and puts that
// into a Transaction. The VPN's state is not a member: `VpnRecord::state` derives it from the
// steps, the stall and the last stage. In the table, "live" means signalling, active or degraded.
// The functions are in controller/service.
//
// | State      | Event                              | Next state  | Function                     |
// |------------|------------------------------------|-------------|------------------------------|
// | (none)     | a new VPN fits                     | signalling  | admit                        |
// | signalling | a step succeeds, and more follow   | signalling  | try_confirm_step             |
// | signalling | the last step succeeds             | active (1)  | try_confirm_step             |
// | live       | the operator changes the order     | signalling* | revise                       |
// | live       | a dynamic hose is resized          | signalling* | resize_dynamic               |
// | live       | the operator asks to re-optimise   | signalling* | reoptimize                   |
// | live       | a link is drained, shrunk, removed | signalling* | evacuate                     |
// | live       | a route exceeds the delay bound    | signalling* | move_within_delay            |
// | live       | a link that it uses fails          | signalling* | restore_after_link_failure   |
// | live       | a route is broken or refused (2)   | signalling* | try_move_off, try_reroute    |
// | signalling | a new VPN or a change is refused   | signalling  | try_detour                   |
// | signalling | a change has no detour left        | signalling  | try_roll_back                |
// | signalling | a new VPN has no detour left       | signalling  | try_tear_down_as_failed      |
// | signalling | a failed VPN's teardown succeeds   | failed      | try_confirm_step             |
// | failed     | the operator orders it again       | signalling  | revise                       |
// | live       | a router does not answer           | same (3)    | wait_for_router              |
// | live       | a PE is both silent and isolated   | signalling* | cut_off_silent_pe            |
// | live       | no remedy for a fault is left      | degraded(4) | retry_later                  |
// | any        | the pause before a retry is over   | same        | retry                        |
// | degraded   | the last step succeeds             | active (1)  | try_confirm_step             |
// | degraded   | the confirmed stage works again    | active (1)  | confirm_again                |
// | degraded   | cut-off sites can be served again  | signalling* | try_reconnect_sites          |
// | any        | the operator deletes the VPN       | deleting    | start_teardown               |
// | deleting   | the teardown succeeds at every PE  | (none)      | confirm_removal              |
// | deleting   | its last pending PE is removed     | (none)      | install_backbone             |
// | deleting   | the operator forces the deletion   | (none)      | remove_unconfirmed           |
//
//   *  If `Stall::breaks_service` is set, the VPN stays degraded until routers confirm a stage.
//   1  The VPN is degraded instead if the stage has cut-off sites.
//   2  recovery_policy.hpp chooses between this row and the other responses to a fault.
//   3  A VPN whose confirmed stage has failed routes or cut-off sites becomes degraded.
//   4  A VPN that has never been in service stays signalling.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

using Instant = std::chrono::system_clock::time_point;
using TopologyPtr = std::shared_ptr<const Topology>;

struct HoseSize {
  Bandwidth send;
  Bandwidth receive;
  friend bool operator==(const HoseSize&, const HoseSize&) = default;
};

// What the operator asked for, together with the present sizes of the dynamic hoses.
struct Order {
  // The VPN with every hose at its contracted rates. `in_force` applies `raises` to it.
  Vpn vpn;
  // The revision rises with each of the operator's changes. ETags and site keys are derived
  // from revisions.
  std::uint64_t revision = 1;
  // The sizes of the dynamic hoses that are above their contracted rates.
  std::map<HoseId, HoseSize> raises;
  // The revision that created the VPN or gave it to its present customer. It is 0 if that happened
  // under release 0.1.0, which did not record it.
  std::uint64_t customer_revision = 0;
  // For each site that joined after `customer_revision`, the revision that added it.
  std::map<HoseId, std::uint64_t> join_revisions;

  // Returns the VPN with each raised hose at its raised size. This is what gets planned.
  [[nodiscard]] Vpn in_force() const;
  // Returns the revision since which the hose has belonged to the same site of the same customer.
  [[nodiscard]] std::uint64_t site_revision(HoseId hose) const;
  friend bool operator==(const Order&, const Order&) = default;
};
using OrderPtr = std::shared_ptr<const Order>;

enum class StagePurpose {
  service,       // serves the order's sites, or as many of them as possible
  intermediate,  // only a step on the way to a later stage
  failure,       // holds nothing, because the order could not be signalled
  removal,       // holds nothing; the record is removed once routers confirm it
};

// One generation of a VPN: everything that the routers are asked to hold for it at one time.
struct Stage {
  Generation generation;
  StagePurpose purpose = StagePurpose::service;
  OrderPtr order;
  Layout layout;                // the sites that are served, with their present hoses and routes
  std::vector<CutOff> cut_off;  // the order's sites that `layout` leaves out, with the reasons
  // While the backbone is partitioned, cut-off sites that can reach each other keep talking. Each
  // such group has a layout here. No two layouts of a stage share a site or a link.
  std::vector<Layout> islands;

  [[nodiscard]] bool holds_nothing() const { return layout.vpn.sites.empty() && islands.empty(); }
  // Returns the main layout and the islands joined into one layout.
  [[nodiscard]] Layout whole() const;
  // Returns what the main layout and the islands reserve together.
  [[nodiscard]] Reservations reservations() const;
  // Returns whether the main layout has a site on this PE. Islands do not count.
  [[nodiscard]] bool serves(NodeId pe) const;
};
using StagePtr = std::shared_ptr<const Stage>;

// Why the current stage is not confirmed, or has stopped working.
struct Stall {
  std::string reason;
  // If set, even the sites that are not listed as cut off may be unable to reach each other.
  bool breaks_service = false;
  friend bool operator==(const Stall&, const Stall&) = default;
};

// The faults that a VPN has met, and what the controller is doing about them. This is kept only in
// memory, because agents report each fault again to the next leader.
struct RetryState {
  // These two count the faults of each kind since routers last confirmed a goal, which is the final
  // stage of a change.
  int refusals = 0;
  int broken_routes = 0;
  // The lanes that were blamed for a router's refusal. This VPN's plans may not use them.
  std::vector<LaneId> avoided_lanes;
  // Lanes that may have caused a fault, with the most recent at the end. Plans avoid them unless
  // that would cut a site off. They stay on the list until `suspects_expire_at`, even if a goal
  // is confirmed.
  std::vector<LaneId> suspects;
  // Set while the confirmed routes are thought to be broken, so that a rollback would not restore
  // the VPN's service.
  bool is_leaving_failed_routes = false;
  std::optional<NodeId> awaited_router;  // the silent router that the VPN is waiting for
  std::optional<Instant> retry_at;       // set while the VPN waits to be signalled again
  // Agents repeat their reports. Remembering the last fault lets the controller act on each fault
  // only once.
  std::optional<std::pair<Generation, Fault>> last_handled_fault;

  // The members below are kept when a goal is confirmed.
  Instant suspects_expire_at;
  int recent_faults = 0;  // each recent fault doubles the pause before the next retry
  Instant last_fault;
  // If the VPN has had several recent faults, only urgent work on it starts before this time.
  Instant backoff_until;
};

// Facts about a hose that are stored outside the order, so that a rollback leaves them unchanged.
struct HoseState {
  std::uint64_t key_revision = 0;      // the revision at which the site's key was last replaced
  std::optional<Instant> last_sample;  // the time of the hose's latest usage sample
  // Set if the CE asked for the present size by RSVP. Such a CE sends no samples, so the hose does
  // not time out.
  bool is_sized_by_rsvp = false;
  friend bool operator==(const HoseState&, const HoseState&) = default;
};

enum class VpnState { signalling, active, degraded, failed, deleting };

inline constexpr std::array all_vpn_states{VpnState::signalling, VpnState::active,
                                           VpnState::degraded, VpnState::failed,
                                           VpnState::deleting};

std::string_view name_of(VpnState state);

// Everything that the controller knows about one VPN. A record always has a confirmed stage, a
// step, or both.
struct VpnRecord {
  VpnId id;
  TopologyPtr topology;  // the topology that the record's node and lane IDs refer to

  // The last goal (the final stage of a change) that routers confirmed, or null if there is none
  // yet. A failed change is rolled back to this stage.
  StagePtr confirmed;
  // The stages that routers may hold besides the first step. The list starts with the last stage
  // that they confirmed, if there is one, even if it was intermediate. After it come the steps that
  // were abandoned while they were being signalled.
  std::vector<StagePtr> installed;
  // The stages that have yet to be confirmed. The first is being signalled.
  std::vector<StagePtr> steps;

  // The silent PEs that have yet to apply the last stage that the other routers confirmed. They are
  // sorted by ID.
  std::vector<NodeId> pending;
  // The earlier stages that the pending PEs may still reserve for. Each is reduced to the routes
  // that start at those PEs.
  std::vector<StagePtr> leftovers;

  Reservations booking;  // what the ledger sets aside for the VPN; see `booking_for`
  std::string reason;    // why the last change failed, if it did
  std::optional<Stall> stall;
  // The time since which no agent has been able to check the VPN. It is set only once that has
  // lasted for a few seconds.
  std::optional<Instant> unconfirmed_since;
  std::vector<HeadEndLabel> labels;
  // The drained links that the VPN was using when it had to be rerouted. The VPN may return to them
  // if a site would otherwise be cut off.
  std::set<std::string> former_drained_links;
  RetryState retry_state;

  // The highest revision that was ever given out, even if its order was rolled back.
  std::uint64_t highest_revision = 0;
  std::map<HoseId, HoseState> hose_states;

  // Returns the stage that is being signalled, or else the confirmed one.
  [[nodiscard]] const Stage& current() const { return steps.empty() ? *confirmed : *steps.front(); }
  // Returns the stage that routers will hold once every step is done.
  [[nodiscard]] const Stage& last() const { return steps.empty() ? *confirmed : *steps.back(); }

  [[nodiscard]] const Vpn& vpn() const { return last().order->vpn; }
  [[nodiscard]] const std::string& name() const { return vpn().name; }
  [[nodiscard]] Generation confirmed_generation() const {
    return confirmed ? confirmed->generation : Generation();
  }
  [[nodiscard]] VpnState state() const;
  // Returns the value of the VPN's ETag. It changes with each of the operator's changes, and
  // differs from that of any earlier VPN with the same name.
  [[nodiscard]] std::string version() const;
  [[nodiscard]] HoseState hose_state(HoseId hose) const;
  // Returns what to send to the agent for the current stage.
  [[nodiscard]] Intent intent() const;
  // Returns whether the confirmed stage is one that serves the order, as opposed to a teardown.
  [[nodiscard]] bool has_served() const {
    return confirmed && confirmed->purpose == StagePurpose::service;
  }
  // Returns the PEs that may hold something besides the current stage, sorted by ID.
  [[nodiscard]] std::vector<NodeId> former_pes() const;
  // Returns the delay of the last stage's slowest route, if that exceeds `max_delay_ms`.
  [[nodiscard]] std::optional<double> excess_delay_ms() const;
};
using RecordPtr = std::shared_ptr<const VpnRecord>;

// Computes a record's booking. On each lane, that is the most that routers will hold at any moment
// until the last step is done, and at least what the confirmed stage needs.
Reservations booking_for(const VpnRecord& record);

// Returns what the stages reserve while all of them are up. Where they share a reservation, each
// hose counts once, at its largest size.
Reservations combined_reservations(const Topology& topology, const std::vector<StagePtr>& stages);

// Returns the rate that is reserved on a lane, or zero if the lane is not listed.
Bandwidth rate_on(const Reservations& reservations, LaneId lane);

}  // namespace hydrant
