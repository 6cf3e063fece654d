// A VPN of dynamic hoses in the whole simulated system, with CEs at its sites.
#pragma once

#include <random>

#include "cli/simulation/system_simulation.hpp"
#include "southbound/network/ce/customer_edge.hpp"
#include "southbound/network/ce/pe_control_unit.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

// A VPN with the sites a, b and c, on the PEs A, B and C, each of which is linked to the router P.
// Each site has a hose of 100 Mbit/s both ways, which may grow to 800.
class Scene {
 public:
  // `capacity_mbps` is the capacity of the link between P and B.
  explicit Scene(double capacity_mbps = 10'000, Controller::Settings settings = {});

  SystemSimulation& world() { return world_; }
  RecordPtr record();
  const Site& site(const std::string& name);
  ce_protocol::Key key(const std::string& name);
  // Returns the site's hose as its PE has it.
  Rates hose(const std::string& name);
  Bandwidth reserved_toward_b();

  ce::CustomerEdge& start_ce(const std::string& name, ce::Policy policy = {},
                             std::optional<ce_protocol::Key> key = {});
  // Sets the sample that the site's CE observes each second.
  void set_traffic(const std::string& name, Bandwidth send, Bandwidth receive);
  void run_for(std::chrono::seconds time);

  // Signs a message with the site's key and the current leader's term, and sends it. Returns the
  // answer that the site receives.
  std::optional<ce_protocol::Message> exchange(const std::string& name,
                                               ce_protocol::Message message);
  std::optional<ce_protocol::Message> exchange(const std::string& name,
                                               const ce_protocol::Datagram& bytes);
  ce_protocol::Datagram sealed(const std::string& name, ce_protocol::Message message);

  // The probability that a datagram between a CE and its PE is lost, and also that it is
  // duplicated.
  double loss_and_duplication = 0;

 private:
  struct SiteCe {
    ce::CustomerEdge ce;
    Rates traffic;
  };

  SystemSimulation::Options options_with(Controller::Settings settings);
  // Returns how many times the next datagram is delivered: 0, 1 or 2.
  int copies();
  void send_up(const std::string& address, const ce_protocol::Datagram& bytes);
  void tick();

  std::vector<CeDatagram> ce_datagrams_;
  SystemSimulation world_;
  Vpn vpn_;
  VpnId id_;
  ce::PeControlUnit pe_;
  std::map<std::string, SiteCe> ces_;
  std::map<std::string, ce_protocol::Datagram> last_received_;
  std::mt19937 random_;
};

}  // namespace hydrant::test
