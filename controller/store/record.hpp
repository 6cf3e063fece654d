// All that the controller knows of one VPN. Records are immutable, and a change makes a new one.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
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

enum class Purpose {
  service,  // carries the order, or as much of it as can be carried
  passage,  // only leads to the next stage
  failure,  // holds nothing, because the order could not be signalled
  removal,  // holds nothing, and the record then goes
};

// One generation: a state that the network is asked to hold.
struct Stage {
  Generation generation;
  Purpose purpose = Purpose::service;
  OrderPtr order;
  Layout layout;  // the sites that are served, with the hoses in force
  std::vector<CutOff> cut_off;
};
using StagePtr = std::shared_ptr<const Stage>;

// What routers have turned down since a stage was last settled. It is not stored.
struct Setbacks {
  int count = 0;
  std::vector<LaneId> avoided;
  bool is_stalled = false;      // a teardown failed, and is to be asked for again
  bool is_stall_noted = false;  // in an event, which the next tries do not repeat
  Instant quiet_until;          // before this, the controller starts nothing that can wait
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
  std::vector<StagePtr> standing;
  // The stages still to come. The first is being signalled.
  std::vector<StagePtr> steps;

  Reservations booking;  // see booking_for
  std::string reason;    // why the last change failed, if it did
  Setbacks setbacks;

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
};
using RecordPtr = std::shared_ptr<const VpnRecord>;

// On each lane, the most that routers will hold at any moment until the last step is done, and
// enough to come back to the settled stage.
Reservations booking_for(const VpnRecord& record);

// What is reserved on one lane.
Bandwidth rate_on(const Reservations& reservations, LaneId lane);

}  // namespace hydrant
