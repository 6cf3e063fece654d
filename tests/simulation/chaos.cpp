#include "tests/simulation/chaos.hpp"

#include "controller/service/maintenance.hpp"
#include "tests/simulation/invariants.hpp"
#include "tests/support/sketch.hpp"

namespace hydrant::test {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_vpns = 6;
constexpr std::size_t most_sites = 5;
constexpr auto longest_remains = 6s;
constexpr auto longest_silence = 40s;  // until a router's neighbours notice, by their Hellos

// A ring with chords, some of them parallel links or bundles, and tight enough to fill.
Topology random_backbone(std::mt19937_64& random) {
  const std::size_t nodes = 4 + random() % 4;
  const auto name = [&](std::size_t node) { return std::string(1, 'A' + node % nodes); };
  std::vector<LinkSketch> links;
  for (std::size_t i = 0; i < nodes + 3; ++i) {
    const std::size_t a = i < nodes ? i : random() % nodes;
    const std::size_t b = i < nodes ? a + 1 : a + 1 + random() % (nodes - 1);
    links.push_back({name(a), name(b), 100.0 * (1 + random() % 4), 1.0 + random() % 3, 0,
                     random() % 6 == 0 ? 2 : 0});
  }
  return sketch_topology(links);
}

World::Options options_for(std::uint64_t seed, std::size_t agents) {
  World::Options options{.controller = {.provisioning = {.seed = seed}}, .lab = {.agents = agents}};
  options.lab.network.seed = seed;
  return options;
}

// Hose numbers are the controller's own.
Vpn unnumbered(Vpn vpn) {
  for (Site& site : vpn.sites) site.hose = {};
  return vpn;
}

}  // namespace

Chaos::Chaos(std::uint64_t seed, double loss, std::size_t agents)
    : random_(seed),
      backbone_(random_backbone(random_)),
      agents_(agents),
      world_(backbone_, options_for(seed, agents)) {
  world_.lab().network().set_impairments({.loss = loss});
  world_.observe([this] {
    for (const NodeId node : backbone_.node_ids()) {
      if (world_.lab().network().router(node) == nullptr) expect_remains();
    }
    const bool is_recent = world_.lab().now() < remains_until_;
    check(breach_in_motion(world_, is_recent ? Remains::tolerated : Remains::none));
  });
}

void Chaos::tell(const std::string& what) {
  const std::chrono::duration<double> time = world_.now().time_since_epoch();
  if (breach_.empty()) story_ += fmt::format("{:9.3f} s  {}\n", time.count(), what);
}

void Chaos::check(const std::string& breach) {
  if (breach.empty() || !breach_.empty()) return;
  tell("BREACH: " + breach);
  breach_ = breach;
  if (!world_.has_controller()) return;
  story_ += "The controller's last events:\n";
  world_.controller().journal.read([&](const Durable& durable) {
    const std::size_t count = durable.events.size();
    for (std::size_t i = count - std::min<std::size_t>(count, 25); i < count; ++i) {
      const Event& event = durable.events[i];
      story_ += fmt::format("{:9.3f} s  {}\n", unix_ms(event.time) / 1e3, event.message);
    }
  });
}

std::string Chaos::verdict() const {
  return breach_.empty() ? "" : story_;
}

Bandwidth Chaos::random_rate() {
  return Bandwidth::from_kbps(one_in(12) ? 0 : 1 + static_cast<std::int64_t>(below(60'000)));
}

Site Chaos::random_site() {
  return {.name = fmt::format("s{}", ++names_),
          .pe = NodeId(below(backbone_.nodes().size())),
          .send = random_rate(),
          .receive = random_rate(),
          .role = one_in(4) ? SiteRole::spoke : SiteRole::hub};
}

void Chaos::mutate(Vpn& vpn) {
  const std::size_t chosen = below(vpn.sites.size());
  Site& site = vpn.sites[chosen];
  switch (below(8)) {
    case 0:
      if (vpn.sites.size() < most_sites) vpn.sites.push_back(random_site());
      break;
    case 1:
      if (vpn.sites.size() > 1) vpn.sites.erase(vpn.sites.begin() + chosen);
      break;
    case 2:
      vpn.model = all_models.at(below(all_models.size()));
      break;
    case 3:
      vpn.constraints.exclude_links = {backbone_.links()[below(backbone_.links().size())].name};
      break;
    case 4:
      site.pe = NodeId(below(backbone_.nodes().size()));
      break;
    case 5:
      site.role = site.role == SiteRole::hub ? SiteRole::spoke : SiteRole::hub;
      break;
    default:
      site.send = random_rate();
      site.receive = random_rate();
  }
}

bool Chaos::create() {
  Vpn vpn{.name = fmt::format("v{}", ++names_), .model = all_models.at(below(all_models.size()))};
  for (std::size_t count = 2 + below(most_sites - 1); vpn.sites.size() < count;) {
    vpn.sites.push_back(random_site());
    vpn.sites.back().hose = HoseId(vpn.sites.size());
  }
  if (!world_.controller().provisioning.create({}, {world_.topology(), {vpn}})) return false;
  tell(fmt::format("create {} as {}", vpn.name, name_of(vpn.model)));
  acknowledged_[vpn.name] = {unnumbered(vpn)};
  return true;
}

bool Chaos::change() {
  if (!world_.has_controller()) return false;
  if (below(most_vpns) >= acknowledged_.size()) return create();

  Provisioning& provisioning = world_.controller().provisioning;
  const auto chosen = std::next(acknowledged_.begin(), below(acknowledged_.size()));
  const Subject subject{{}, chosen->first};
  if (one_in(8)) {
    tell("delete " + subject.name);
    acknowledged_.erase(chosen);
    if (!provisioning.remove(subject)) check(subject.name + " cannot be deleted");
    return true;
  }
  if (one_in(10)) return provisioning.reoptimize(subject).has_value();

  const Answer<RecordPtr> changed = provisioning.amend(subject, [&](const Topology&, Vpn vpn) {
    mutate(vpn);
    return vpn;
  });
  if (!changed) return false;
  tell(fmt::format("change {} to generation {}", subject.name,
                   (*changed)->last().generation.value()));
  chosen->second.push_back(unnumbered((*changed)->vpn()));
  return true;
}

// The routers keep the whole backbone, so the controller is never told of more than there is.
void Chaos::reshape() {
  std::vector<Link> links = backbone_.links();
  const auto link = links.begin() + below(links.size());
  const std::string name = link->name;
  const bool shrinks = link->forward.components.empty() && one_in(2);
  if (shrinks) {
    link->forward.capacity = link->reverse.capacity = 50_mbps;
  } else {
    links.erase(link);
  }
  if (set_topology(world_.controller().journal, "", {backbone_.name(), backbone_.nodes(), links})) {
    tell(fmt::format("a topology where {} {}", name, shrinks ? "has shrunk" : "is gone"));
  }
}

void Chaos::maintain() {
  if (!world_.has_controller()) return;
  if (one_in(3)) return reshape();
  Journal& journal = world_.controller().journal;
  const std::set<std::string> drained = journal.sketch().network().conditions().drained_links;
  const Part link{Part::Kind::link, drained.empty()
                                        ? backbone_.links()[below(backbone_.links().size())].name
                                        : *drained.begin()};
  tell((drained.empty() ? "drain " : "undrain ") + link.name);
  std::ignore = drained.empty() ? drain(journal, "", link).has_value()
                                : undrain(journal, "", link).has_value();
}

void Chaos::expect_remains() {
  remains_until_ = world_.lab().now() + longest_remains;
}

void Chaos::upset() {
  lab::Network& routers = world_.lab().network();
  const session::Time now = world_.lab().now();
  const LinkId link(below(backbone_.links().size()));
  const NodeId node(below(backbone_.nodes().size()));
  const std::size_t agent = below(agents_);
  const bool mends = one_in(2);
  const char* outcome = mends ? "starts" : "stops";

  switch (below(6)) {
    case 0:
      tell(fmt::format("the controller {}", outcome));
      return mends ? world_.start_controller() : world_.kill_controller();
    case 1:
      tell(fmt::format("agent {} {}", agent, outcome));
      return mends ? world_.start_agent(agent) : world_.kill_agent(agent);
    case 2:
      expect_remains();
      has_lost_router_ = true;
      if (one_in(4)) {
        tell(fmt::format("router {} falls silent", backbone_.node(node).name));
        return routers.stop(node);
      }
      tell(fmt::format("router {} restarts", backbone_.node(node).name));
      return routers.restart(node, now);
    default:
      if (!mends) expect_remains();
      if (!backbone_.link(link).forward.components.empty() && one_in(2)) {
        tell(fmt::format("component 1 of {} {}", backbone_.link(link).name, outcome));
        return routers.set_component(link, ComponentId(1), mends, now);
      }
      tell(fmt::format("link {} {}", backbone_.link(link).name, outcome));
      return routers.set_link(link, mends, now);
  }
}

void Chaos::pause() {
  constexpr std::array<session::Duration, 5> longest{1ms, 10ms, 40ms, 500ms, 3s};
  const session::Duration limit = longest.at(below(longest.size()));
  world_.run_for(session::Duration(below(limit.count())));
}

// The wait in between is for what only Hellos and refreshes bring to light.
void Chaos::settle() {
  const bool has_settled = world_.settle() && (world_.run_for(40s), world_.settle());
  if (!has_settled) check("it does not come to rest");
}

void Chaos::rest() {
  tell("rest");
  if (!world_.has_controller()) world_.start_controller();
  for (std::size_t agent = 0; agent < agents_; ++agent) {
    if (!world_.lab().is_running(agent)) world_.start_agent(agent);
  }
  lab::Network& routers = world_.lab().network();
  for (const NodeId node : backbone_.node_ids()) {
    if (routers.router(node) != nullptr) continue;
    if (one_in(2)) world_.run_for(longest_silence);
    expect_remains();
    tell(fmt::format("router {} is back", backbone_.node(node).name));
    routers.restart(node, world_.lab().now());
  }
  settle();
  check(breach_at_rest(world_));

  const std::vector<RecordPtr> records = records_of(world_);
  if (records.size() != acknowledged_.size()) check("a VPN is lost, or was never acknowledged");
  for (const RecordPtr& record : records) {
    // Remains may stand in a change's way, and a silent router cannot carry one out.
    if (!record->reason.empty() && !has_lost_router_) {
      check(fmt::format("a change to {} failed: {}", record->name(), record->reason));
    }
    std::vector<Vpn>& orders = acknowledged_[record->name()];
    const Vpn held = unnumbered(record->vpn());
    // A change that failed says so, and leaves an earlier order.
    const auto first =
        record->reason.empty() && !orders.empty() ? orders.end() - 1 : orders.begin();
    if (std::find(first, orders.end(), held) == orders.end()) {
      check(record->name() + " is not what was acknowledged");
    }
    orders = {held};
  }
}

void Chaos::finish() {
  lab::Network& routers = world_.lab().network();
  tell("every link is mended");
  for (const LinkId link : backbone_.link_ids()) {
    routers.set_link(link, true, world_.lab().now());
    for (const Component& component : backbone_.link(link).forward.components) {
      routers.set_component(link, component.id, true, world_.lab().now());
    }
  }
  rest();
  for (const auto& [name, orders] : std::exchange(acknowledged_, {})) {
    if (!world_.controller().provisioning.remove({{}, name})) check(name + " cannot be deleted");
  }
  tell("every VPN is deleted");
  settle();
  check(breach_when_empty(world_));
}

}  // namespace hydrant::test
