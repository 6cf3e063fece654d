#include "tests/simulation/chaos.hpp"

#include "controller/service/restoration/link_failure.hpp"
#include "tests/fixtures/topology_builder.hpp"
#include "tests/simulation/invariants.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

// Long enough for neighbours to miss a router's Hellos, and for the controller to act on that.
constexpr auto time_to_notice_all = 60s;

// Returns a ring with chords, some of which are parallel links or bundles. Without ample room, the
// links are small enough to fill up.
Topology random_backbone(std::mt19937_64& random, bool has_ample_room) {
  const std::size_t nodes = 4 + random() % 4;
  const auto name = [&](std::size_t node) { return std::string(1, 'A' + node % nodes); };
  const double unit_mbps = has_ample_room ? 100'000 : 100;
  std::vector<LinkSpec> links;
  for (std::size_t i = 0; i < nodes + 3; ++i) {
    const std::size_t a = i < nodes ? i : random() % nodes;
    const std::size_t b = i < nodes ? a + 1 : a + 1 + random() % (nodes - 1);
    links.push_back({name(a), name(b), unit_mbps * (1 + random() % 4), 1.0 + random() % 3, 0,
                     random() % 6 == 0 ? 2 : 0});
  }
  return make_topology(links);
}

std::string text_of(const VpnRecord& record) {
  const Topology& topology = *record.topology;
  std::string text;
  const auto add = [&](std::string_view role, const Stage& stage) {
    const Layout layout = stage.whole();
    text += fmt::format("{} {} {}:", record.name(), role, stage.generation.value());
    for (const Site& site : layout.vpn.sites) {
      text += fmt::format(" {}@{}", site.hose.value(), topology.node(site.pe).name);
    }
    for (const auto& [lane, rate] : layout.plan.reservations) {
      const ArcId arc = topology.lane(lane).arc;
      text +=
          fmt::format(" {}>{}", topology.link(arc).name, topology.node(topology.head(arc)).name);
    }
    text += '\n';
  };
  for (const StagePtr& stage : record.installed) add("standing", *stage);
  for (const StagePtr& stage : record.leftovers) add("leftover", *stage);
  for (const StagePtr& stage : record.steps) add("step", *stage);
  return text;
}

SystemSimulation::Options options_for(std::uint64_t seed, std::size_t agents) {
  SystemSimulation::Options options{.controller = {.provisioning = {.seed = seed}},
                                    .lab = {.agents = agents}};
  options.lab.network.seed = seed;
  return options;
}

}  // namespace

Chaos::Chaos(std::uint64_t seed, const Options& options)
    : random_(seed),
      options_(options),
      backbone_(random_backbone(random_, options.has_ample_room)),
      world_(backbone_, options_for(seed, options.agents)) {
  world_.lab().network().set_impairments({.loss = options.loss});
  world_.observe([this] { check(breach_at_any_time(world_, failures_)); });
}

void Chaos::note(const std::string& what) {
  const std::chrono::duration<double> time = world_.now().time_since_epoch();
  if (breach_.empty()) history_ += fmt::format("{:9.3f} s  {}\n", time.count(), what);
}

void Chaos::check(const std::string& breach) {
  if (breach.empty() || !breach_.empty()) return;
  note("BREACH: " + breach);
  breach_ = breach;
  for (const RecordPtr& record : stored_records()) history_ += text_of(*record);
  if (!world_.has_controller()) return;
  history_ += "The controller's last events:\n";
  world_.controller().state_manager.read([&](const CommittedState& committed) {
    const std::size_t count = committed.events.size();
    for (std::size_t i = count - std::min<std::size_t>(count, 40); i < count; ++i) {
      const Event& event = committed.events[i];
      history_ += fmt::format("{:9.3f} s  {}\n", unix_ms(event.time) / 1e3, event.message);
    }
  });
}

std::string Chaos::verdict() const {
  return breach_.empty() ? "" : history_;
}

// Checks that sites that could talk still can, whatever has happened to the controller, the
// database or the agents. Only three things may stop them: an order, a failure on their own route,
// or a failure elsewhere in their VPN while the VPN is short of room.
void Chaos::check_working_routes() {
  Prober prober(world_.lab().network());
  for (const SitePair& pair : talking_) {
    if (prober.delivers(pair)) continue;
    const std::vector<RecordPtr> records = stored_records();
    const auto record = std::ranges::find(records, pair.vpn, &VpnRecord::id);
    check(fmt::format("in {}, hose {} has lost its working route to hose {}",
                      record == records.end() ? "a lost VPN" : (*record)->name(), pair.from.value(),
                      pair.to.value()));
  }
  const bool is_leading = world_.has_controller() && world_.controller().state_manager.term();
  if (is_leading && failures_.are_all_noticed()) note_working_routes(prober);
}

void Chaos::note_working_routes(Prober& prober) {
  const Transaction now = world_.controller().state_manager.snapshot();
  for (const RecordPtr& record : records_of(world_)) {
    const bool is_at_rest = record->steps.empty() && record->pending.empty() &&
                            !uses_failed_link(now.network(), *record);
    const bool may_need_room = !options_.has_ample_room && !record->last().cut_off.empty();
    if (!is_at_rest || !is_intact(world_, *record)) continue;
    if (may_need_room || !acknowledged_.contains(record->name())) continue;
    // Dynamic hoses may fall to their contracted rates, so the contracted rates decide which sites
    // may send.
    const Vpn& vpn = record->vpn();
    for (const Site& from : vpn.sites) {
      for (const Site& to : vpn.sites) {
        const SitePair pair{record->id, from.hose, to.hose};
        if (may_send(from, to) && !talking_.contains(pair) && prober.delivers(pair)) {
          talking_.insert(pair);
        }
      }
    }
  }
}

void Chaos::pause() {
  constexpr std::array<session::Duration, 6> longest{1ms, 10ms, 40ms, 500ms, 3s, 9s};
  const session::Duration limit = longest.at(below(longest.size()));
  world_.run_for(session::Duration(below(limit.count())));
  check_working_routes();
}

void Chaos::wait_for_detection() {
  note("a minute passes");
  world_.run_for(time_to_notice_all);
  check_working_routes();
  if (!world_.has_controller()) return;
  check(breach_of_status(world_));
  if (options_.has_ample_room && is_hydrant_healthy() && world_.settle()) {
    check(breach_of_service(world_));
  }
}

// Runs until nothing changes. The wait in the middle is for faults that only Hellos and refreshes
// reveal.
void Chaos::settle() {
  bool has_settled = world_.settle();
  world_.run_for(40s);
  has_settled = has_settled && world_.settle();
  if (!has_settled) check("it does not come to rest");
  check_working_routes();
}

void Chaos::recover_and_check() {
  note("rest");
  repair_hydrant();
  for (const NodeId node : backbone_.node_ids()) {
    if (world_.lab().network().router(node) != nullptr) continue;
    if (one_in(2)) wait_for_detection();
    restart(node);
  }
  settle();
  check(breach_at_rest(world_));
  check(breach_of_status(world_));
  if (options_.has_ample_room) check(breach_of_service(world_));
  check_orders();
  failures_.forget();
}

void Chaos::finish() {
  lab::Network& routers = world_.lab().network();
  note("every link is mended");
  for (const LinkId link : backbone_.link_ids()) {
    routers.set_link(link, true, world_.lab().now());
    for (const Component& component : backbone_.link(link).forward.components) {
      routers.set_component(link, component.id, true, world_.lab().now());
    }
  }
  recover_and_check();
  for (const RecordPtr& record : records_of(world_)) {
    if (!remove(record->name())) check(record->name() + " cannot be deleted");
  }
  settle();
  check(breach_when_empty(world_));
}

}  // namespace hydrant::test
