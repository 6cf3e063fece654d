#include "cli/simulation/replay.hpp"

#include <algorithm>

#include "cli/simulation/system_simulation.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"

namespace hydrant {
namespace {

SystemSimulation::Options replay_options() {
  SystemSimulation::Options options;
  options.controller.reconciler.kept_events = 100;
  return options;
}

// Plays the traffic to a simulated system, one interval at a time, and fills in a `Replay`. The
// clock runs only while something is being signalled, as the rest of each interval would hold
// nothing but Hellos and refreshes.
class TrafficPlayer {
 public:
  TrafficPlayer(const Topology& topology, Replay& replay)
      : simulation_(topology, replay_options()),
        replay_(replay),
        selector_{{"replay"}, replay.vpn.name} {}

  Result<> set_up() {
    const auto created = simulation_.controller().provisioning.create(
        selector_.caller, {simulation_.topology(), {replay_.vpn}});
    if (created) return settle();
    return fail(ErrorKind::conflict, "VPN '{}' is refused at its contracted rates: {}",
                selector_.name, created.error().error.message);
  }

  // Plays one interval, whose samples are the given rows of the traffic. It first records the
  // current hose size for each row. Unless the interval is the last, it then reports the samples as
  // usage, and waits for any resize.
  Result<> play(std::span<const std::size_t> rows, bool is_last) {
    std::vector<UsageTracker::Reading> readings;
    std::vector<const Site*> sites;
    const RecordPtr before = record_;
    for (const std::size_t row : rows) {
      const TrafficSample& sample = replay_.traffic[row];
      const Site& site = before->vpn().site(sample.site);
      const HoseSize hose = carried_size(*before, site);
      replay_.hoses[row] = {sample.time, sample.site, hose.send, hose.receive};
      if (!site.dynamic) continue;
      readings.push_back({site.name, {sample.send, sample.receive}});
      sites.push_back(&site);
    }
    // The reserved bandwidth is a running mean over the intervals.
    ++replay_.intervals;
    replay_.reserved_mbps +=
        (reserved_.mbps() - replay_.reserved_mbps) / static_cast<double>(replay_.intervals);
    if (is_last) return {};

    const auto outcome = simulation_.controller().usage_tracker.report(selector_, readings);
    if (!outcome) return tl::unexpected(outcome.error().error);
    const auto size_of = [&](const Site* site) { return admitted_size(*outcome->record, *site); };
    if (!std::ranges::equal(sites, outcome->wanted, {}, size_of)) ++replay_.short_of_room;
    if (outcome->record->steps.empty()) return {};
    ++replay_.changes;
    return settle();
  }

 private:
  // Runs until the VPN is active, and adds up what the routers then reserve for it.
  Result<> settle() {
    const bool has_settled = simulation_.settle();
    record_ = simulation_.controller().state_manager.read(
        [&](const CommittedState& committed) { return committed.inventory.find(selector_.name); });
    if (!has_settled || record_->state() != VpnState::active) {
      return fail(ErrorKind::failed, "after {} intervals VPN '{}' is {}: {}", replay_.intervals,
                  selector_.name, name_of(record_->state()), record_->reason);
    }
    reserved_ = {};
    for (const Reservation& planned : record_->booking) {
      reserved_ += simulation_.lab().network().reserved(planned.lane);
    }
    return {};
  }

  SystemSimulation simulation_;
  Replay& replay_;
  VpnSelector selector_;
  RecordPtr record_;
  Bandwidth reserved_;
};

// Returns the Mbit/s that the VPN would reserve with each hose fixed at its peak traffic, or
// nothing if that does not fit. A site that has no samples keeps its contracted rates.
std::optional<double> reserved_at_peaks(const Topology& topology, const Replay& replay) {
  Vpn vpn = replay.vpn;
  for (const TrafficSample& sample : replay.traffic) {
    Site& site = vpn.sites[sample.site.value()];
    site.send = Bandwidth();
    site.receive = Bandwidth();
  }
  for (const TrafficSample& sample : replay.traffic) {
    Site& site = vpn.sites[sample.site.value()];
    site.send = std::max(site.send, sample.send);
    site.receive = std::max(site.receive, sample.receive);
  }
  const Outcome plan = Planner(topology).plan(vpn, FreeCapacity(topology));
  if (!plan) return std::nullopt;
  Bandwidth total;
  for (const Reservation& reservation : plan->reservations) total += reservation.rate;
  return total.mbps();
}

}  // namespace

Result<Replay> play_traffic(const Topology& topology, const Vpn& vpn,
                            std::vector<TrafficSample> traffic) {
  Replay replay{vpn, traffic, std::move(traffic)};
  TrafficPlayer player(topology, replay);
  if (const Result<> ready = player.set_up(); !ready) return pass_on(ready);

  const std::vector<std::size_t> order = in_time_order(replay.traffic);
  for (auto first = order.begin(); first != order.end();) {
    const auto end = std::find_if(first, order.end(), [&](std::size_t row) {
      return replay.traffic[row].time != replay.traffic[*first].time;
    });
    const Result<> played = player.play({first, end}, end == order.end());
    if (!played) return pass_on(played);
    first = end;
  }
  replay.peak_reserved_mbps = reserved_at_peaks(topology, replay);
  return replay;
}

}  // namespace hydrant
