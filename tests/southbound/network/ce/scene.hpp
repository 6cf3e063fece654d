// A VPN of dynamic hoses in the whole simulated system, with CEs at its sites.
#pragma once

#include <random>

#include "cli/simulation/world.hpp"
#include "southbound/network/ce/customer_edge.hpp"
#include "southbound/network/ce/provider_edge.hpp"
#include "tests/fixtures/sketch.hpp"

namespace hydrant::test {

// The sites a, b and c, on PEs round the router P. Each has 100 Mbit/s each way, and may have 800.
class Scene {
 public:
  // Of the link to B.
  explicit Scene(double capacity_mbps = 10'000, Controller::Settings settings = {});

  World& world() { return world_; }
  RecordPtr record();
  const Site& site(const std::string& name);
  demand::Key key(const std::string& name);
  // As the PE has it.
  Rates hose(const std::string& name);
  Bandwidth reserved_toward_b();

  edge::CustomerEdge& start_ce(const std::string& name, edge::Policy policy = {},
                               std::optional<demand::Key> key = {});
  // Its CE measures this every second from now on.
  void set_traffic(const std::string& name, Bandwidth send, Bandwidth receive);
  void run_for(std::chrono::seconds time);

  // Signs a message as the site, with the term in force, and returns what the site is answered.
  std::optional<demand::Message> exchange(const std::string& name, demand::Message message);
  std::optional<demand::Message> exchange(const std::string& name, const demand::Datagram& bytes);
  demand::Datagram sealed(const std::string& name, demand::Message message);

  // The chance that a datagram between a CE and its PE is lost, and that it comes twice.
  double mishaps = 0;

 private:
  struct Customer {
    edge::CustomerEdge ce;
    Rates traffic;
  };

  World::Options options_with(Controller::Settings settings);
  int copies();
  void send_up(const std::string& address, const demand::Datagram& bytes);
  void tick();

  std::vector<demand::Letter> letters_;
  World world_;
  Vpn vpn_;
  VpnId id_;
  edge::ProviderEdge pe_;
  std::map<std::string, Customer> customers_;
  std::map<std::string, demand::Datagram> last_received_;
  std::mt19937 random_;
};

}  // namespace hydrant::test
