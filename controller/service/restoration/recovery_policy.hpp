// What the controller does about a fault. The manual has this as a table, in docs/operations.md.
//
// Silence never counts against a VPN, and only one that has never served can fail.
#pragma once

#include "controller/model/intent.hpp"

namespace hydrant {

enum class Phase {
  starting,      // routers have never confirmed it
  serving,       // it has been confirmed, and is at rest or is moving off routes that have failed
  changing,      // it is on its way to another stage, and the confirmed one still works
  restoring,     // it is on its way to another stage, because the confirmed one crosses a dead link
  tearing_down,  // the stage that is being signalled holds nothing
};

struct Situation {
  Phase phase = Phase::starting;
  int earlier_faults = 0;          // of the same kind, since a stage was last settled
  bool crosses_dead_link = false;  // one that the controller knows to be down
  // The router has a site that is to be served; and all of its links are down, or other sites that
  // can talk lie in another part of a split backbone.
  bool is_router_split_off = false;
  bool has_new_suspects = false;  // the fault blames a link that no recent one did
  bool is_flapping = false;  // it has had several faults of late, and the pause since is not over
};

enum class Action {
  wait,            // for the router to answer
  retry_later,     // signal it anew after a pause
  restore,         // leave the dead links, and cut off the sites that cannot be served
  restore_around,  // the same, and keep off what refused
  cut_off_router,  // serve the sites on other routers
  move,            // leave the links to blame if no site is lost by that, or else retry later
  detour,          // try the same order on routes that keep off what refused, or else give it up
  roll_back,       // go back to the confirmed stage
  fail,            // take down what was set up of a VPN that has never served
};

Action action_for(const Situation& situation, FaultKind fault);

// What becomes of an order for which no detour is left.
Action action_without_detour(Phase phase);

}  // namespace hydrant
