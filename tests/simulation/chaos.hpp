// Random changes and failures on a small random backbone, with the invariants checked throughout.
#pragma once

#include <map>
#include <random>

#include "simulation/world.hpp"

namespace hydrant::test {

class Chaos {
 public:
  Chaos(std::uint64_t seed, double loss, std::size_t agents);

  // An operator's change to a VPN. Returns whether it was admitted.
  bool change();
  // A drain, or a new topology.
  void maintain();
  // Something fails, or is mended.
  void upset();
  // A while passes, too short as a rule for what is under way to finish.
  void pause();

  // Mends everything but links, and checks the state at rest.
  void rest();
  // Mends the links too, checks again, and deletes every VPN.
  void finish();

  // The first breach, and what led to it. Empty if there was none.
  [[nodiscard]] std::string verdict() const;

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  Bandwidth random_rate();
  Site random_site();
  void mutate(Vpn& vpn);
  bool create();
  void reshape();
  void tell(const std::string& what);
  void check(const std::string& breach);
  void expect_remains();
  void settle();

  std::mt19937_64 random_;
  const Topology backbone_;
  const std::size_t agents_;
  World world_;
  std::map<std::string, std::vector<Vpn>> acknowledged_;  // each VPN's orders, the latest last
  session::Time remains_until_;
  bool has_lost_router_ = false;
  std::size_t names_ = 0;
  std::string story_;
  std::string breach_;
};

}  // namespace hydrant::test
