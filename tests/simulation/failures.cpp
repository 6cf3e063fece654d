#include "tests/simulation/failures.hpp"

#include <algorithm>

#include "controller/model/routes.hpp"
#include "controller/state/renumbering.hpp"

namespace hydrant::test {
namespace {

// The time from when a router notices a failure until its tears have crossed a lossy network.
constexpr std::chrono::seconds clearing_time{6};

std::vector<StagePtr> stages_of(const VpnRecord& record) {
  std::vector<StagePtr> stages = record.installed;
  stages.insert(stages.end(), record.steps.begin(), record.steps.end());
  stages.insert(stages.end(), record.leftovers.begin(), record.leftovers.end());
  return stages;
}

// Calls `visit(vpn, from, to, lane)` for each lane that a route crosses from the failed
// part onward.
void for_each_severed(const Topology& wired, const FailedPart& part,
                      const std::vector<RecordPtr>& records, auto visit) {
  for (const RecordPtr& record : records) {
    const Renumbering to_wired(*record->topology, wired);
    for (const StagePtr& stage : stages_of(*record)) {
      const Layout layout = stage->whole();
      const auto follow = [&](SiteId from, SiteId to, std::span<const LaneId> route) {
        bool is_severed = false;
        for (const LaneId planned : route) {
          const LaneId lane = to_wired.lane(planned).value();
          const ArcId arc = wired.lane(lane).arc;
          is_severed |= link_of(arc) == part.link || wired.tail(arc) == part.router;
          if (is_severed) visit(record->id, layout.vpn.site(from), layout.vpn.site(to), lane);
        }
      };
      for_each_route(*record->topology, layout.vpn, layout.plan.trees, follow);
    }
  }
}

}  // namespace

std::set<SitePair> pairs_on(const Topology& wired, const FailedPart& part,
                            const std::vector<RecordPtr>& records) {
  std::set<SitePair> pairs;
  for_each_severed(wired, part, records, [&](VpnId vpn, const Site& from, const Site& to, LaneId) {
    pairs.insert({vpn, from.hose, to.hose});
  });
  for (const RecordPtr& record : records) {
    const Renumbering to_wired(*record->topology, wired);
    const auto is_on_it = [&](const Site& site) { return to_wired.node(site.pe) == part.router; };
    for (const StagePtr& stage : stages_of(*record)) {
      const std::vector<Site> sites = stage->whole().vpn.sites;
      for (const Site& from : sites) {
        for (const Site& to : sites) {
          if (is_on_it(from) || is_on_it(to)) pairs.insert({record->id, from.hose, to.hose});
        }
      }
    }
  }
  return pairs;
}

void Failures::add(const FailedPart& part, const std::vector<RecordPtr>& records,
                   session::Duration noticed_in) {
  const Topology& wired = world_.lab().network().topology();
  Failure failure{part, world_.lab().now() + noticed_in + clearing_time};
  for_each_severed(wired, part, records, [&](VpnId, const Site& from, const Site& to, LaneId lane) {
    failure.severed[lane] += std::max(from.send, to.receive);
    had_severed_lsps_.insert(link_of(wired.lane(lane).arc));
  });
  failures_.push_back(std::move(failure));
}

void Failures::on_restart(NodeId router) {
  for (Failure& failure : failures_) {
    if (failure.part.router != router) continue;
    failure.cleared_by = std::min(failure.cleared_by, world_.lab().now() + clearing_time);
  }
}

Bandwidth Failures::severed_on(LaneId lane) const {
  Bandwidth sum;
  for (const Failure& failure : failures_) {
    const auto found = failure.severed.find(lane);
    if (world_.lab().now() < failure.cleared_by && found != failure.severed.end()) {
      sum += found->second;
    }
  }
  return sum;
}

bool Failures::are_all_noticed() const {
  return std::ranges::all_of(failures_, [this](const Failure& failure) {
    return world_.lab().now() >= failure.cleared_by;
  });
}

void Failures::forget() {
  failures_.clear();
  had_severed_lsps_.clear();
}

}  // namespace hydrant::test
