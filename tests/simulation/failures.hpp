// What a failed link or router does to the routes across it. This is all that the checks excuse:
// those routes stop working, and beyond the break routers keep their reservations until they
// notice, as no teardown can reach them.
#pragma once

#include "cli/simulation/world.hpp"
#include "tests/simulation/probes.hpp"

namespace hydrant::test {

// In the routers' topology.
struct FailedPart {
  std::optional<LinkId> link;
  std::optional<NodeId> router;
};

// The pairs of sites that are on a part, or that any stage of these records routes across it.
std::set<SitePair> pairs_on(const Topology& wired, const FailedPart& part,
                            const std::vector<RecordPtr>& records);

class Failures {
 public:
  explicit Failures(World& world) : world_(world) {}

  // The part fails now, and routers will have noticed after `noticed_in`.
  void add(const FailedPart& part, const std::vector<RecordPtr>& records,
           session::Duration noticed_in);
  // Its neighbours notice a restart at once.
  void on_restart(NodeId router);

  // The most that severed LSPs may still hold on a lane of the routers' topology.
  [[nodiscard]] Bandwidth severed_on(LaneId lane) const;
  [[nodiscard]] bool are_all_noticed() const;
  // Whether severed LSPs have been on this link since `forget` was called.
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

  World& world_;
  std::vector<Failure> failures_;
  std::set<LinkId> had_severed_lsps_;
};

}  // namespace hydrant::test
