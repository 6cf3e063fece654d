// A VPN of dynamic hoses in the whole simulated system, with CEs at its sites.
#pragma once

#include <random>

#include "cli/simulation/world.hpp"
#include "southbound/network/ce/customer_edge.hpp"
#include "southbound/network/ce/pe_control_unit.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

// The sites a, b and c, on PEs round the router P. Each has 100 Mbit/s each way, and may have 800.
class Scene {
 public:
  // Of the link to B.
  explicit Scene(double capacity_mbps = 10'000, Controller::Settings settings = {});

  World& world() { return world_; }
  RecordPtr record();
  const Site& site(const std::string& name);
  ce_protocol::Key key(const std::string& name);
  // As the PE has it.
  Rates hose(const std::string& name);
  Bandwidth reserved_toward_b();

  ce::CustomerEdge& start_ce(const std::string& name, ce::Policy policy = {},
                             std::optional<ce_protocol::Key> key = {});
  // Its CE measures this every second from now on.
  void set_traffic(const std::string& name, Bandwidth send, Bandwidth receive);
  void run_for(std::chrono::seconds time);

  // Signs a message as the site, with the term in force, and returns what the site is answered.
  std::optional<ce_protocol::Message> exchange(const std::string& name,
                                               ce_protocol::Message message);
  std::optional<ce_protocol::Message> exchange(const std::string& name,
                                               const ce_protocol::Datagram& bytes);
  ce_protocol::Datagram sealed(const std::string& name, ce_protocol::Message message);

  // The chance that a datagram between a CE and its PE is lost, and that it comes twice.
  double loss_and_duplication = 0;

 private:
  struct SiteCe {
    ce::CustomerEdge ce;
    Rates traffic;
  };

  World::Options options_with(Controller::Settings settings);
  int copies();
  void send_up(const std::string& address, const ce_protocol::Datagram& bytes);
  void tick();

  std::vector<CeDatagram> ce_datagrams_;
  World world_;
  Vpn vpn_;
  VpnId id_;
  ce::PeControlUnit pe_;
  std::map<std::string, SiteCe> ces_;
  std::map<std::string, ce_protocol::Datagram> last_received_;
  std::mt19937 random_;
};

}  // namespace hydrant::test
