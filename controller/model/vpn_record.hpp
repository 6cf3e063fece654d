// All that the controller knows of one VPN. Records are immutable, and a change makes a new one.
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

// What was asked for.
struct Order {
  Vpn vpn;                            // with the contracted rates
  std::uint64_t revision = 1;         // rises with each of the operator's changes
  std::map<HoseId, HoseSize> raises;  // dynamic hoses that stand above their contracted rates
  // The revision that made the VPN or gave it to its customer. It is 0 if release 0.1.0 did that.
  std::uint64_t customer_revision = 0;
  std::map<HoseId, std::uint64_t> join_revisions;  // of the sites that have joined since then

  [[nodiscard]] Vpn in_force() const;
  // The revision since which this hose has belonged to the same site of the same customer.
  [[nodiscard]] std::uint64_t site_revision(HoseId hose) const;
  friend bool operator==(const Order&, const Order&) = default;
};
using OrderPtr = std::shared_ptr<const Order>;

enum class StagePurpose {
  service,       // carries the order, or as much of it as can be carried
  intermediate,  // only leads to the next stage
  failure,       // holds nothing, because the order could not be signalled
  removal,       // holds nothing, and the record then goes
};

// One generation: a state that the network is asked to hold.
struct Stage {
  Generation generation;
  StagePurpose purpose = StagePurpose::service;
  OrderPtr order;
  Layout layout;  // the sites that are served, with the hoses in force
  std::vector<CutOff> cut_off;
  // While the backbone is split, the cut-off sites that can still talk among themselves: one layout
  // for each part that has several. No two layouts of a stage share a site or a link.
  std::vector<Layout> islands;

  [[nodiscard]] bool holds_nothing() const { return layout.vpn.sites.empty() && islands.empty(); }
  // The layout and the islands as one.
  [[nodiscard]] Layout whole() const;
  [[nodiscard]] Reservations reservations() const;
  // Whether the layout has a site there. Islands do not count.
  [[nodiscard]] bool serves(NodeId pe) const;
};
using StagePtr = std::shared_ptr<const Stage>;

// Why the current stage is not confirmed, or has stopped working.
struct Stall {
  std::string reason;
  bool breaks_service = false;  // sites that are not listed as cut off may be unable to talk
  friend bool operator==(const Stall&, const Stall&) = default;
};

// What has gone wrong since a stage was last settled. It is not stored: agents report each fault
// again to the next leader.
struct RetryState {
  int refusals = 0;
  int broken_routes = 0;
  std::vector<LaneId> avoided_lanes;      // closed to its plans
  std::vector<LaneId> suspects;           // avoided where that cuts no site off; the latest last
  bool is_leaving_failed_routes = false;  // off routes that have failed, so there is no going back
  std::optional<NodeId> awaited_router;   // the silent router that holds it up
  std::optional<Instant> retry_at;
  std::optional<std::pair<Generation, Fault>>
      last_handled_fault;  // the last fault that was acted on

  // These outlast a settled stage.
  Instant suspects_expire_at;
  int recent_faults = 0;  // each doubles the pause before the next try
  Instant last_fault;
  Instant backoff_until;  // before this, the controller starts nothing that can wait
};

// What is stored about a hose apart from the order, so that a rollback does not undo it.
struct HoseState {
  std::uint64_t key_revision = 0;      // when its site's key was last replaced on request
  std::optional<Instant> last_sample;  // the latest `time` of its usage samples
  bool is_sized_by_rsvp = false;       // by a CE that asks once, and sends no samples
  friend bool operator==(const HoseState&, const HoseState&) = default;
};

enum class VpnState { signalling, active, degraded, failed, deleting };

inline constexpr std::array all_vpn_states{VpnState::signalling, VpnState::active,
                                           VpnState::degraded, VpnState::failed,
                                           VpnState::deleting};

std::string_view name_of(VpnState state);

struct VpnRecord {
  VpnId id;
  TopologyPtr topology;  // what its node and lane numbers refer to

  // The last stage that the network confirmed, passages aside. A failed change comes back to it.
  StagePtr settled;
  // What routers may hold besides the first step: the last stage that they confirmed, then any that
  // were given up half way.
  std::vector<StagePtr> installed;
  // The stages still to come. The first is being signalled.
  std::vector<StagePtr> steps;

  // Silent PEs that have yet to catch up with the last confirmed stage, in order of id.
  std::vector<NodeId> pending;
  // What they may still reserve of earlier stages: these, with only their sites as senders.
  std::vector<StagePtr> leftovers;

  Reservations booking;  // see booking_for
  std::string reason;    // why the last change failed, if it did
  std::optional<Stall> stall;
  std::optional<Instant> unconfirmed_since;  // stored once it has lasted a few seconds
  std::vector<HeadEndLabel> labels;
  // Drained links that it was on when a failure cut sites off. It may go back to them.
  std::set<std::string> former_drained_links;
  RetryState retry_state;

  std::uint64_t highest_revision = 0;  // of all that were given out, rolled back or not
  std::map<HoseId, HoseState> hose_states;

  // The stage that the network is working on, or holds.
  [[nodiscard]] const Stage& current() const { return steps.empty() ? *settled : *steps.front(); }
  // The stage that it will hold in the end.
  [[nodiscard]] const Stage& last() const { return steps.empty() ? *settled : *steps.back(); }

  [[nodiscard]] const Vpn& vpn() const { return last().order->vpn; }
  [[nodiscard]] const std::string& name() const { return vpn().name; }
  [[nodiscard]] Generation realized() const { return settled ? settled->generation : Generation(); }
  [[nodiscard]] VpnState state() const;
  // Differs after each of the operator's changes, and from that of an earlier VPN of this name.
  [[nodiscard]] std::string version() const;
  [[nodiscard]] HoseState hose_state(HoseId hose) const;
  [[nodiscard]] Intent intent() const;
  // Whether routers have ever confirmed it, and it has not been withdrawn as failed since.
  [[nodiscard]] bool has_served() const {
    return settled && settled->purpose == StagePurpose::service;
  }
  // The PEs that may hold something besides the current stage, in order of id.
  [[nodiscard]] std::vector<NodeId> former_pes() const;
  // The delay of its slowest route, if that is past its `max_delay_ms`.
  [[nodiscard]] std::optional<double> excess_delay_ms() const;
};
using RecordPtr = std::shared_ptr<const VpnRecord>;

// On each lane, the most that routers will hold at any moment until the last step is done, and
// enough to come back to the settled stage.
Reservations booking_for(const VpnRecord& record);

// What these stages reserve while all of them are up.
Reservations combined_reservations(const Topology& topology, const std::vector<StagePtr>& stages);

// What is reserved on one lane.
Bandwidth rate_on(const Reservations& reservations, LaneId lane);

}  // namespace hydrant
