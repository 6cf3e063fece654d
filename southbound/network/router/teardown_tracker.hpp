// RSVP never says that a teardown has ended, yet the ledger may free bandwidth only then. So a
// PathTear with a generation is confirmed hop by hop, each router waiting for those downstream.
#pragma once

#include <map>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::router {

// An owner is the state on whose behalf tears went downstream.
class TeardownTracker {
 public:
  using LspName = extensions::LspName;

  // An LSP as one neighbour knows it.
  struct NeighbourLsp {
    session::NeighbourId neighbour;
    LspName lsp;

    auto operator<=>(const NeighbourLsp&) const = default;
  };

  // An owner that waits no longer, and the confirmations that it owes upstream.
  struct Finished {
    LspName owner;
    std::vector<NeighbourLsp> to_confirm;
  };

  void await(const LspName& owner, const NeighbourLsp& downstream, session::Time now);
  void confirm_when_finished(const LspName& owner, const NeighbourLsp& upstream);

  void stop_awaiting(const NeighbourLsp& downstream);
  void stop_awaiting(session::NeighbourId neighbour);

  [[nodiscard]] bool is_pending(const LspName& owner) const;
  [[nodiscard]] bool awaits(const NeighbourLsp& downstream) const {
    return waits_.contains(downstream);
  }

  // A router that does not confirm, as an ordinary one would not, is given up on in time.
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
  session::Time next_sweep_ = session::never;
};

}  // namespace hydrant::router
