// Dispatches each RSVP message and event to the part of the router that processes it.
#pragma once

#include <vector>

#include "southbound/network/router/hose_notify.hpp"
#include "southbound/network/router/merged_lsps.hpp"
#include "southbound/network/router/state_sync.hpp"
#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {

// The implementation behind `Router`. It owns the router's parts, validates each Path, and decides
// whether a message concerns a merged LSP, an unmerged LSP or a hose. Most replies are not sent at
// once. The parts mark what has changed, and `finish_turn` sends the resulting messages, so that
// several changes to one LSP in the same turn cost one message.
class RouterCore {
 public:
  explicit RouterCore(Config config);

  // Processes the messages and neighbour events that the speaker has passed up.
  void handle(std::vector<session::Event> events);
  // Must be called after an interface or a lane has gone up or down, or been reconfigured.
  void on_links_changed();
  // Confirms finished teardowns, and sends the messages that this turn's changes call for.
  void finish_turn();

  RouterContext context;
  UnmergedLsps unmerged{context};
  MergedLsps merged{context};
  StateSyncResponder state_sync{context, [this](const LspName& name) { return stored_path(name); }};
  HoseNotifyHandler hose_notify{context, state_sync};

 private:
  [[nodiscard]] bool holds(const LspName& name) const;
  // Returns the Path of an LSP, which the router must hold.
  [[nodiscard]] rsvp::Path stored_path(const LspName& name) const;
  [[nodiscard]] std::optional<rsvp::LspEnds> ends_of(const LspName& name) const;
  [[nodiscard]] bool is_kept_for_agent(const rsvp::Message& message) const;
  [[nodiscard]] std::optional<rsvp::ErrorSpec> validate_path(const rsvp::Path& path,
                                                             NeighbourId from) const;
  void on_hello_state(NeighbourId neighbour, bool has_hellos);
  void forward_downstream(const auto& message, NeighbourId from);

  void on_message(rsvp::Path& path, NeighbourId from);
  void on_message(const rsvp::PathTear& tear, NeighbourId from);
  void on_message(const rsvp::PathErr& error, NeighbourId from);
  void on_message(const rsvp::Resv& resv, NeighbourId from);
  void on_message(const rsvp::ResvTear& tear, NeighbourId from);
  void on_message(rsvp::ResvErr& error, NeighbourId from);
  void on_message(const rsvp::ResvConf& confirmation, NeighbourId from);
  void on_message(const rsvp::HoseNotify& notify, NeighbourId from);
  // A RecoveryPath is ignored. A router that restarts has lost its forwarding state too, so it
  // rebuilds everything from the Paths of its upstream neighbours.
  void on_message(const rsvp::RecoveryPath&, NeighbourId) {}
  void on_message(const rsvp::Notify&, NeighbourId) {}
};

}  // namespace hydrant::router
