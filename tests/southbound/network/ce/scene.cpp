#include "tests/southbound/network/ce/scene.hpp"

#include "controller/service/provisioning/hose_sizes.hpp"
#include "southbound/network/lab/ce_datagrams.hpp"

namespace hydrant::test {
namespace {

constexpr int ticks_a_second = 20;

}  // namespace

Scene::Scene(double capacity_mbps, Controller::Settings settings)
    : world_(make_topology({{"A", "P", 10'000}, {"B", "P", capacity_mbps}, {"C", "P", 10'000}}),
             options_with(std::move(settings))),
      vpn_(make_vpn(*world_.topology(), Model::vpn_specific,
                    {{"a", "A", 100, 100}, {"b", "B", 100, 100}, {"c", "C", 100, 100}})) {
  for (Site& each : vpn_.sites) each.dynamic = {800_mbps, 800_mbps};
  id_ =
      world_.controller().provisioning.create({"test"}, {world_.topology(), {vpn_}}).value()[0]->id;
  world_.settle();
}

SystemSimulation::Options Scene::options_with(Controller::Settings settings) {
  SystemSimulation::Options options{std::move(settings)};
  options.lab.network.adjust = [this](const Node&, router::Config& config) {
    config.on_ce_datagram = [this](const CeDatagram& ce_datagram) {
      ce_datagrams_.push_back(ce_datagram);
    };
  };
  return options;
}

RecordPtr Scene::record() {
  return world_.controller().state_manager.read(
      [&](const CommittedState& committed) { return committed.inventory.find(id_); });
}

const Site& Scene::site(const std::string& name) {
  return *site_named(vpn_, name).value();
}

ce_protocol::Key Scene::key(const std::string& name) {
  return world_.controller().ce_requests.key_of(*record(), site(name));
}

Rates Scene::hose(const std::string& name) {
  const router::Router* pe = world_.lab().network().router(site(name).pe);
  const rsvp::HoseSizes sizes = pe->hoses_of(id_)->hoses.at(site(name).hose).sizes;
  return {sizes.send, sizes.receive};
}

Bandwidth Scene::reserved_toward_b() {
  return world_.lab().network().reserved(lane_between(*world_.topology(), "P", "B"));
}

ce::CustomerEdge& Scene::start_ce(const std::string& name, ce::Policy policy,
                                  std::optional<ce_protocol::Key> given) {
  policy.interval = std::chrono::seconds(1);
  const ce::Credentials credentials{id_, site(name).hose, given.value_or(key(name))};
  return ces_.insert_or_assign(name, SiteCe{{credentials, policy, 0}}).first->second.ce;
}

void Scene::set_traffic(const std::string& name, Bandwidth send, Bandwidth receive) {
  ces_.at(name).traffic = {send, receive};
}

int Scene::copies() {
  std::bernoulli_distribution happens(loss_and_duplication);
  if (happens(random_)) return 0;
  return happens(random_) ? 2 : 1;
}

void Scene::send_up(const std::string& address, const ce_protocol::Datagram& bytes) {
  for (int left = copies(); left > 0; --left) {
    const auto ce_datagram = pe_.from_ce(address, bytes, world_.lab().now());
    if (ce_datagram) lab::route_ce_datagram(world_.lab().network(), *ce_datagram);
  }
}

void Scene::tick() {
  for (auto& [name, site_ce] : ces_) {
    for (const ce_protocol::Datagram& bytes : site_ce.ce.flush(world_.lab().now())) {
      send_up(name, bytes);
    }
  }
  world_.run_for(std::chrono::milliseconds(1000 / ticks_a_second));
  const ce::Time now = world_.lab().now();
  for (const CeDatagram& ce_datagram : std::exchange(ce_datagrams_, {})) {
    if (!pe_.from_controller(ce_datagram, now)) continue;
    last_received_[ce_datagram.address] = ce_datagram.datagram;
    const auto site_ce = ces_.find(ce_datagram.address);
    if (site_ce == ces_.end()) continue;
    for (int left = copies(); left > 0; --left) {
      site_ce->second.ce.receive(ce_datagram.datagram, now);
    }
  }
}

void Scene::run_for(std::chrono::seconds time) {
  for (; time.count() > 0; --time) {
    for (auto& [name, site_ce] : ces_) site_ce.ce.observe(site_ce.traffic);
    for (int i = 0; i < ticks_a_second; ++i) tick();
  }
}

ce_protocol::Datagram Scene::sealed(const std::string& name, ce_protocol::Message message) {
  message.vpn = id_;
  message.source = site(name).hose;
  message.term =
      exchange(name, key(name).sign({.vpn = id_, .source = message.source})).value().term;
  return key(name).sign(message);
}

std::optional<ce_protocol::Message> Scene::exchange(const std::string& name,
                                                    ce_protocol::Message message) {
  return exchange(name, sealed(name, std::move(message)));
}

std::optional<ce_protocol::Message> Scene::exchange(const std::string& name,
                                                    const ce_protocol::Datagram& bytes) {
  last_received_.clear();
  send_up(name, bytes);
  run_for(std::chrono::seconds(1));
  return ce_protocol::decode(last_received_[name]);
}

}  // namespace hydrant::test
