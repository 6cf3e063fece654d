// Random changes and failures on a small random backbone, with the invariants checked throughout.
#pragma once

#include <map>
#include <random>

#include "cli/simulation/world.hpp"
#include "tests/simulation/failures.hpp"

namespace hydrant::test {

class Chaos {
 public:
  struct Options {
    double loss = 0;
    std::size_t agents = 1;
    // With ample room, no VPN ever has to give up one route to make room for another.
    bool has_ample_room = false;
  };

  Chaos(std::uint64_t seed, const Options& options);

  // A change to a VPN, by its operator or by its dynamic hoses. Returns whether it was admitted.
  bool change();
  // A drain, or a new topology.
  void maintain();
  // Something fails, or is mended.
  void fail_or_repair();
  // A while passes, too short as a rule for what is under way to finish.
  void pause();
  // Long enough passes for every failure to be noticed, and nothing is mended.
  void wait_for_detection();

  // Mends everything but links, and checks the state at rest.
  void recover_and_check();
  // Mends the links too, checks again, and deletes every VPN.
  void finish();

  // Takes note of a breach, unless it is empty.
  void check(const std::string& breach);
  // The first breach, and what led to it. Empty if there was none.
  [[nodiscard]] std::string verdict() const;

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }

  // In chaos_orders.cpp.
  Bandwidth random_rate();
  Site random_site();
  void mutate(Vpn& vpn);
  bool create();
  bool amend(const std::string& name);
  bool remove(const std::string& name);
  bool follow_traffic(const std::string& name);
  void change_topology();
  [[nodiscard]] std::vector<RecordPtr> stored_records();
  [[nodiscard]] RecordPtr stored(const std::string& name);
  void check_orders();

  // In chaos_upsets.cpp.
  void fail_or_repair_link(bool repairs);
  void fail_or_restart_router();
  void fail_or_repair_agent(bool repairs);
  void fail_or_repair_database(bool repairs);
  void note_failure(const FailedPart& part, session::Duration noticed_in = {});
  void restart(NodeId router);
  void wake(std::size_t agent);
  void repair_hydrant();
  [[nodiscard]] bool is_hydrant_healthy();

  void note(const std::string& what);
  void check_working_routes();
  void note_working_routes(Prober& prober);
  void settle();

  std::mt19937_64 random_;
  const Options options_;
  const Topology backbone_;
  World world_;
  Failures failures_{world_};

  std::map<std::string, std::vector<Vpn>> acknowledged_;  // each VPN's orders, the latest last
  std::map<VpnId, std::string> reasons_;                  // as they were at the last rest
  std::set<SitePair> talking_;  // they could talk, and nothing has happened that should stop them
  std::set<std::size_t> cut_off_agents_;
  std::set<std::size_t> frozen_through_restart_;  // agents that a restarted router cannot fence
  bool is_database_healthy_ = true;
  std::size_t names_ = 0;
  std::string history_;
  std::string breach_;
};

}  // namespace hydrant::test
