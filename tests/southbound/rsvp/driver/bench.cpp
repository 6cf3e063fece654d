#include "tests/southbound/rsvp/driver/bench.hpp"

#include <algorithm>
#include <set>

#include "controller/model/routes.hpp"

namespace hydrant::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

// Follows labels from router to router, as a packet would.
class Tracer {
 public:
  explicit Tracer(const lab::Network& network) : network_(network), topology_(network.topology()) {}

  // Returns the lanes that a packet crosses, or nothing if it does not arrive.
  std::optional<std::vector<LaneId>> trace(VpnId vpn, const Site& from, const Site& to) {
    const router::Push* push = nullptr;
    for (const router::Push& entry : table(from.pe).pushes) {
      const bool serves = entry.ends.vpn == vpn && entry.ends.source == from.hose &&
                          entry.egress == topology_.node(to.pe).router_id &&
                          (entry.ends.destination == to.hose || entry.ends.destination == HoseId());
      if (serves && (push == nullptr || entry.generation > push->generation)) push = &entry;
    }
    if (push == nullptr) return std::nullopt;

    std::vector<LaneId> lanes;
    NodeId at = from.pe;
    for (const router::OutSegment* exit = &push->out; lanes.size() < 255;) {
      const ArcId arc = network_.arc_of(at, exit->interface).value();
      for (const LaneId lane : topology_.lanes_of(arc)) {
        if (topology_.lane(lane).component == exit->component) lanes.push_back(lane);
      }
      if (!network_.is_up(lanes.back()) || exit->reserved.is_zero()) break;
      at = topology_.head(arc);
      const router::LabelTable& next = table(at);
      const auto pop = std::ranges::find(next.pops, exit->label, &router::Pop::in);
      if (pop != next.pops.end() && pop->vpn == vpn && at == to.pe) return lanes;
      const auto swap = std::ranges::find(next.swaps, exit->label, &router::Swap::in);
      if (swap == next.swaps.end()) break;
      exit = &swap->out;
    }
    return std::nullopt;
  }

 private:
  const router::LabelTable& table(NodeId node) {
    const auto [entry, is_new] = tables_.try_emplace(node);
    if (is_new && network_.router(node) != nullptr) {
      entry->second = network_.router(node)->label_table();
    }
    return entry->second;
  }

  const lab::Network& network_;
  const Topology& topology_;
  std::map<NodeId, router::LabelTable> tables_;
};

}  // namespace

Bench::Bench(Topology topology, lab::SimulationOptions options)
    : Bench(std::make_shared<const Topology>(std::move(topology)), std::move(options)) {}

Bench::Bench(const std::shared_ptr<const Topology>& topology, lab::SimulationOptions options)
    : simulation(topology, std::move(options)), topology_(topology), planner_(*topology) {}

void Bench::set_topology(Topology topology) {
  topology_ = std::make_shared<const Topology>(std::move(topology));
  planner_ = Planner(*topology_);
  simulation.set_topology(topology_);
  for (auto& [id, vpn] : vpns_) vpn.intent = {.id = id, .generation = vpn.intent.generation};
}

void Bench::set_link(std::string_view name, bool up) {
  network().set_link(topology().find_link(name).value(), up, simulation.now());
}

Layout Bench::layout(const Vpn& vpn, const std::vector<std::string>& avoided) const {
  FreeCapacity free(topology());
  for (const LaneId lane : topology().lane_ids()) {
    free.give_back({{lane, 100'000'000_mbps}});
    if (std::ranges::count(avoided, topology().link(topology().lane(lane).arc).name) > 0) {
      free.close(lane);
    }
  }
  return {vpn, planner_.plan(vpn, free, Objective::cost).value()};
}

void Bench::want(unsigned id, Layout layout) {
  ManagedVpn& vpn = vpns_[VpnId(id)];
  const bool is_confirmed = vpn.report && !vpn.report->fault && vpn.report->pending.empty();
  std::vector<NodeId> former_pes = is_confirmed ? std::vector<NodeId>() : vpn.intent.former_pes;
  for (const Site& site : vpn.intent.vpn.sites) former_pes.push_back(site.pe);
  vpn.intent = {VpnId(id), vpn.intent.generation.next(), true, layout.vpn, layout.plan.trees};
  vpn.intent.former_pes = std::move(former_pes);
  vpn.layout = std::move(layout);
  submit(vpn);
}

void Bench::remove(unsigned id) {
  ManagedVpn& vpn = vpns_.at(VpnId(id));
  vpn.intent.generation = vpn.intent.generation.next();
  vpn.intent.wanted = false;
  vpn.layout = {};
  submit(vpn);
}

void Bench::repeat_intents() {
  for (auto& [id, vpn] : vpns_) submit(vpn);
}

void Bench::give_all_to(std::size_t next) {
  agent = next;
  token_ = token_.next();
  simulation.agent(agent).set_fencing_token(token_);
  repeat_intents();
}

void Bench::refuse(const Request& request) {
  const std::string& pe = topology().node(request.pe).name;
  simulation.agent(agent).refuse({request.kind, pe, request.vpn, request.hose, request.sizes});
}

void Bench::submit(ManagedVpn& vpn) {
  vpn.report.reset();
  if (simulation.is_running(agent)) simulation.agent(agent).submit(vpn.intent);
}

void Bench::settle() {
  EXPECT_TRUE(simulation.settle()) << "signalling never came to rest";
  take_output();
}

void Bench::take_output() {
  if (!simulation.is_running(agent)) return;
  const agent::DriverOutput output = simulation.agent(agent).take_output();
  for (const Report& report : output.reports) {
    ManagedVpn& vpn = vpns_.at(report.id);
    if (report.generation == vpn.intent.generation) vpn.report = report;
  }
  lane_states.insert(lane_states.end(), output.lanes.begin(), output.lanes.end());
  audits.insert(audits.end(), output.audits.begin(), output.audits.end());
  if (output.reach) reach = *output.reach;
  newer_token = std::max(newer_token, output.newer_token);
  for (const HoseRequest& request : output.hose_requests) {
    requests.push_back({request.kind, request.vpn, request.hose, node(request.pe), request.sizes});
  }
}

Bandwidth Bench::reserved(std::string_view from, std::string_view to) const {
  return simulation.network().reserved(lane_between(topology(), from, to));
}

AssertionResult Bench::is_real() const {
  std::map<LaneId, Bandwidth> ledger;
  for (const auto& [id, vpn] : vpns_) {
    if (!vpn.report) return AssertionFailure() << "VPN " << id.value() << " has no report";
    if (const auto& fault = vpn.report->fault) {
      return AssertionFailure() << "VPN " << id.value() << " fails at " << fault->router << ": "
                                << fault->reason;
    }
    if (!vpn.report->pending.empty()) {
      return AssertionFailure() << "VPN " << id.value() << " has a PE pending";
    }
    std::vector<LaneId> planned;
    for (const auto& [lane, rate] : vpn.layout.plan.reservations) {
      ledger[lane] += rate;
      planned.push_back(lane);
    }
    if (vpn.report->recorded != planned) {
      return AssertionFailure() << "VPN " << id.value()
                                << " has recorded other lanes than its plan's";
    }
    if (AssertionResult carried = carries(id.value(), vpn.layout, true); !carried) return carried;
  }
  for (const LaneId lane : topology().lane_ids()) {
    const Bandwidth held = simulation.network().reserved(lane);
    if (held == ledger[lane]) continue;
    const ArcId arc = topology().lane(lane).arc;
    return AssertionFailure() << topology().link(arc).name << " toward "
                              << topology().node(topology().head(arc)).name << " holds "
                              << mbps_text(held) << ", and the ledger " << mbps_text(ledger[lane]);
  }
  return AssertionSuccess();
}

AssertionResult Bench::is_empty() const {
  if (AssertionResult real = is_real(); !real) return real;
  const router::Summary left = simulation.network().summary();
  if (left == router::Summary()) return AssertionSuccess();
  return AssertionFailure() << left.path_states << " Paths, " << left.resv_states << " Resvs, "
                            << left.labels << " labels and " << left.hoses << " hoses are left";
}

AssertionResult Bench::carries(unsigned id, const Layout& layout, bool along_its_routes) const {
  Tracer tracer(simulation.network());
  std::string broken;
  const auto check = [&](SiteId from, SiteId to, std::span<const LaneId> route) {
    const auto lanes = tracer.trace(VpnId(id), layout.vpn.site(from), layout.vpn.site(to));
    if (lanes && (!along_its_routes || std::ranges::equal(*lanes, route))) return;
    broken = layout.vpn.site(from).name + " to " + layout.vpn.site(to).name +
             (lanes ? " strays" : " is lost");
  };
  for_each_route(topology(), layout.vpn, layout.plan.trees, check);
  if (broken.empty()) return AssertionSuccess();
  return AssertionFailure() << "in VPN " << id << ", a packet from " << broken;
}

std::string model_name(const testing::TestParamInfo<Model>& info) {
  std::string name(name_of(info.param));
  std::ranges::replace(name, '-', '_');
  return name;
}

}  // namespace hydrant::test
