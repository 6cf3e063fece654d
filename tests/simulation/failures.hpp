// Tracks the effects of failed links and routers, which are the only exceptions that the invariants
// allow. The routes across a failed part stop working. Routers beyond the break also keep their
// reservations until they notice it, because no teardown can reach them. The LSPs that hold those
// reservations are called severed.
#pragma once

#include "cli/simulation/system_simulation.hpp"
#include "tests/simulation/probes.hpp"

namespace hydrant::test {

// A link or a router, by its ID in the routers' topology.
struct FailedPart {
  std::optional<LinkId> link;
  std::optional<NodeId> router;
};

// Returns the pairs of sites that have an end on the part, or that any stage of these records
// routes across it. `wired` is the routers' topology.
std::set<SitePair> pairs_on(const Topology& wired, const FailedPart& part,
                            const std::vector<RecordPtr>& records);

// Remembers the recent failures, and how much bandwidth their severed LSPs may still hold.
class Failures {
 public:
  explicit Failures(SystemSimulation& world) : world_(world) {}

  // Records that the part has just failed, and that routers will have noticed after `noticed_in`.
  void add(const FailedPart& part, const std::vector<RecordPtr>& records,
           session::Duration noticed_in);
  // Brings forward the time by which the router's severed LSPs must be gone, because its neighbours
  // notice a restart at once.
  void on_restart(NodeId router);

  // Returns the most that severed LSPs may still hold on a lane of the routers' topology.
  [[nodiscard]] Bandwidth severed_on(LaneId lane) const;
  [[nodiscard]] bool are_all_noticed() const;
  // Returns whether severed LSPs have been on this link since `forget` was last called.
  [[nodiscard]] bool had_severed_lsps_on(LinkId link) const {
    return had_severed_lsps_.contains(link);
  }
  void forget();

 private:
  struct Failure {
    FailedPart part;
    session::Time cleared_by;
    std::map<LaneId, Bandwidth> severed;
  };

  SystemSimulation& world_;
  std::vector<Failure> failures_;
  std::set<LinkId> had_severed_lsps_;
};

}  // namespace hydrant::test
