// A test rig for the controller, with a virtual clock and a store in memory.
#pragma once

#include <algorithm>

#include <gtest/gtest.h>

#include "controller/controller.hpp"
#include "controller/service/maintenance/maintenance.hpp"
#include "controller/store/memory_store.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

// A store whose next write can be made to fail: either the write is `lost`, or it is stored but
// reported as failed (`in_doubt`).
class FaultyStore : public MemoryStore {
 public:
  enum class WriteFailure { none, lost, in_doubt };

  Result<> write(const ChangeSet& changes, Term term) override {
    const std::function<void()> during_write = std::exchange(meanwhile, nullptr);
    if (during_write) during_write();
    const WriteFailure now = std::exchange(next, WriteFailure::none);
    if (now != WriteFailure::lost) std::ignore = MemoryStore::write(changes, term);
    return now == WriteFailure::none ? Result<>()
                                     : fail(ErrorKind::unavailable, "the disk is full");
  }

  WriteFailure next = WriteFailure::none;
  std::function<void()> meanwhile;  // runs during the next write
};

// Runs a controller without agents or routers. The test plays the agent: it confirms or refuses
// each generation, and reports link states.
class Rig {
 public:
  explicit Rig(const std::vector<LinkSpec>& links, Controller::Settings settings = {}) {
    settings.state_manager = {[this] { return now; }, Objective::cost};
    controller_.emplace(store, settings);
    EXPECT_TRUE(state_manager().sync_with_store());
    EXPECT_TRUE(set_topology(state_manager(), "test", make_topology(links)));
  }

  Rig(std::initializer_list<LinkSpec> links) : Rig(std::vector(links)) {}

  Controller& controller() { return *controller_; }
  StateManager& state_manager() { return controller_->state_manager; }
  TopologyPtr topology() { return state_manager().snapshot().network().backbone().topology; }
  LaneId lane(std::string_view from, std::string_view to) {
    return lane_between(*topology(), from, to);
  }

  // Returns a VPN with one site on each PE. Each letter of `pes` is the name of a PE.
  Vpn vpn(const std::string& name, std::string_view pes, double mbps) {
    std::vector<SiteSpec> sites;
    for (const char pe : pes) sites.push_back({{pe}, {pe}, mbps, mbps});
    return make_vpn(*topology(), Model::vpn_specific, sites, name);
  }

  ChangeResult<std::vector<RecordPtr>> create(const Vpn& wanted) {
    return controller_->provisioning.create({"test"}, {topology(), {wanted}});
  }
  ChangeResult<RecordPtr> replace(const Vpn& wanted) {
    return controller_->provisioning.amend({{"test"}, wanted.name},
                                           [&](const Topology&, const Vpn&) { return wanted; });
  }
  ChangeResult<RecordPtr> remove(const std::string& name) {
    return controller_->provisioning.remove({{"test"}, name});
  }

  RecordPtr find(const std::string& name) {
    return state_manager().read(
        [&](const CommittedState& committed) { return committed.inventory.find(name); });
  }
  VpnState state(const std::string& name) { return find(name)->state(); }
  Bandwidth booked(std::string_view from, std::string_view to) {
    return state_manager().snapshot().ledger().on(lane(from, to));
  }

  std::ptrdiff_t count_events(std::string_view kind) {
    return state_manager().read([&](const CommittedState& committed) {
      return std::ranges::count(committed.events, kind, &Event::kind);
    });
  }

  // Reports success, or the fault, for the generation that is being signalled.
  void report(const std::string& name, std::optional<Fault> fault = {}) {
    const RecordPtr record = find(name);
    const Report report{record->id, record->current().generation, std::move(fault)};
    EXPECT_TRUE(controller_->reconciler.store_update(topology(), {}, {&report, 1}));
  }
  void refuse(const std::string& name, std::string_view from, std::string_view to) {
    report(name, Fault{std::string(from), "no bandwidth", lane(from, to)});
  }
  void set_link(std::string_view a, std::string_view b, bool is_up) {
    const LaneState state{lane(a, b), is_up};
    EXPECT_TRUE(controller_->reconciler.store_update(topology(), {&state, 1}, {}));
    pass({});
  }
  // Advances the clock, and lets the reconciler run.
  void pass(std::chrono::seconds time) {
    now += time;
    EXPECT_TRUE(controller_->reconciler.tick());
  }

  // Confirms every stage of every VPN, until the controller adds no more.
  void settle() {
    for (;;) {
      pass({});
      const Transaction busy =
          state_manager().snapshot([](const VpnRecord& r) { return !r.steps.empty(); });
      if (busy.records().empty()) return;
      for (const RecordPtr& record : busy.records()) report(record->name());
    }
  }
  // Creates a VPN, and confirms it.
  void provide(const Vpn& wanted) {
    ASSERT_TRUE(create(wanted));
    settle();
  }

  Instant now = from_unix_ms(1'800'000'000'000);
  FaultyStore store;

 private:
  std::optional<Controller> controller_;
};

// Three routes from A to B: directly, through C, and at a higher cost through D.
inline const std::vector<LinkSpec> three_ways{
    {"A", "B"}, {"A", "C"}, {"C", "B"}, {"A", "D", 1000, 2}, {"D", "B", 1000, 2}};

}  // namespace hydrant::test
