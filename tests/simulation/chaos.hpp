// Random changes and failures on a small random backbone, with the invariants checked throughout.
#pragma once

#include <map>
#include <random>

#include "cli/simulation/system_simulation.hpp"
#include "tests/simulation/failures.hpp"

namespace hydrant::test {

// One seeded run on a simulated controller, agents and routers. The test chooses which kind of
// action comes next, and this class picks the details at random. It keeps a history of the actions,
// and reports it together with the first breach of an invariant.
class Chaos {
 public:
  struct Options {
    double loss = 0;
    std::size_t agents = 1;
    // With ample room, no VPN ever has to give up one route to make room for another.
    bool has_ample_room = false;
  };

  Chaos(std::uint64_t seed, const Options& options);

  // Creates, changes, resizes or deletes a VPN. Returns whether the request was admitted.
  bool change();
  // Drains or undrains a link, or changes the topology.
  void maintain();
  // Fails or repairs a link, a router, an agent, the database or the controller.
  void fail_or_repair();
  // Lets a short time pass, usually too short for the changes in progress to finish.
  void pause();
  // Lets enough time pass for every failure to be detected, and repairs nothing.
  void wait_for_detection();

  // Repairs everything except links, and checks the invariants that hold at rest.
  void recover_and_check();
  // Repairs the links too, checks again, and deletes every VPN.
  void finish();

  // Records a breach of an invariant. An empty string means that there is none.
  void check(const std::string& breach);
  // Returns the first breach and the history that led to it, or an empty string.
  [[nodiscard]] std::string verdict() const;

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }

  // These are defined in chaos_orders.cpp.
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

  // These are defined in chaos_failures.cpp.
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
  SystemSimulation world_;
  Failures failures_{world_};

  std::map<std::string, std::vector<Vpn>> acknowledged_;  // each VPN's orders, the latest last
  std::map<VpnId, std::string> reasons_;  // each VPN's `reason` at the last check at rest
  std::set<SitePair> talking_;  // the pairs that could talk, and have had no reason to stop
  std::set<std::size_t> cut_off_agents_;
  std::set<std::size_t> frozen_through_restart_;  // agents that a restarted router cannot fence
  bool is_database_healthy_ = true;
  std::size_t names_ = 0;
  std::string history_;
  std::string breach_;
};

}  // namespace hydrant::test
