// Hop-by-hop confirmation of PathTear messages.
#pragma once

#include <map>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::router {

// RSVP does not report that a teardown has finished, but the controller may free bandwidth only
// once it has. A router therefore confirms each PathTear that has a generation, after its own
// downstream neighbours have confirmed theirs.
//
// This class tracks the confirmations that the router awaits and those that it owes. Both are filed
// under an *owner*, which is the name of the local LSP for which the PathTears were sent. An
// owner's teardown is finished when it awaits no more confirmations.
class TeardownTracker {
 public:
  using LspName = extensions::LspName;

  // A neighbour, and the name by which that neighbour knows an LSP.
  struct NeighbourLsp {
    session::NeighbourId neighbour;
    LspName lsp;

    auto operator<=>(const NeighbourLsp&) const = default;
  };

  // A finished teardown, and the upstream neighbours to which it must be confirmed.
  struct Finished {
    LspName owner;
    std::vector<NeighbourLsp> to_confirm;
  };

  // Makes `owner` wait for a confirmation from downstream. It does nothing if that confirmation is
  // already awaited.
  void await(const LspName& owner, const NeighbourLsp& downstream, session::Time now);
  // Notes that `upstream` must get a confirmation once the teardown of `owner` has finished.
  void confirm_when_finished(const LspName& owner, const NeighbourLsp& upstream);

  // These two functions stop waiting for one confirmation, or for all confirmations from a
  // neighbour. Call them when a confirmation arrives, or when none can be expected any more.
  void stop_awaiting(const NeighbourLsp& downstream);
  void stop_awaiting(session::NeighbourId neighbour);

  [[nodiscard]] bool is_pending(const LspName& owner) const;
  [[nodiscard]] bool awaits(const NeighbourLsp& downstream) const {
    return waits_.contains(downstream);
  }

  // Returns the teardowns that have finished since the last call. A wait for a confirmation also
  // ends after a timeout, because an ordinary RSVP router never confirms.
  std::vector<Finished> take_finished(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

 private:
  struct Wait {
    LspName owner;
    session::Time deadline;
  };
  struct Owner {
    std::size_t waits = 0;
    std::vector<NeighbourLsp> to_confirm;
  };

  std::map<NeighbourLsp, Wait> waits_;
  std::map<LspName, Owner> owners_;
  std::vector<LspName> maybe_finished_;
  session::Time next_sweep_ = session::never;  // when to look for waits that have timed out
};

}  // namespace hydrant::router
