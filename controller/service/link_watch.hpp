// Turns what routers say of their links into the network's conditions.
#pragma once

#include <mutex>
#include <span>

#include "controller/service/damping.hpp"
#include "controller/service/journal.hpp"

namespace hydrant {

class LinkWatch {
 public:
  explicit LinkWatch(Journal& journal) : journal_(journal) {}

  // Reports in another topology than today's are dropped: the agent will repeat them.
  Answer<> hear(const TopologyPtr& topology, std::span<const LaneState> states);

  // Gives back the lanes whose hold-down has run out.
  Answer<> release_due();

 private:
  Answer<> commit(const TopologyPtr& topology, std::span<const LaneState> states);

  Journal& journal_;
  std::mutex mutex_;
  TopologyPtr topology_;  // that of damping_
  Damping damping_;
};

}  // namespace hydrant
