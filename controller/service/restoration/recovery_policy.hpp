// The recovery policy: a pure function that chooses the response to a fault. fault_handler.hpp
// carries the response out, and docs/operations.md has the policy as a table.
//
// Two rules hold throughout. A router's silence never uses up a VPN's tries. Only a VPN that has
// never been in service can become `failed`.
#pragma once

#include "controller/model/intent.hpp"

namespace hydrant {

// What the VPN is doing when the fault arrives.
enum class Phase {
  starting,      // routers have not confirmed it yet
  serving,       // no change is under way, or it is rolling back or leaving failed routes
  changing,      // it is moving to another stage, and the confirmed stage still works
  restoring,     // it is moving to another stage, and the confirmed stage crosses a failed link
  tearing_down,  // the stage that is being signalled holds nothing
};

// The facts that the policy decides on.
struct Situation {
  Phase phase = Phase::starting;
  // How many faults of this kind the VPN has had since routers last confirmed a goal.
  int earlier_faults = 0;
  bool crosses_dead_link = false;  // the VPN uses a link that is known to be down
  // Whether the router that the fault names has a site to serve, and seems to be separated from the
  // rest of the VPN. It seems so if all of its links are down, or if the VPN has islands.
  bool is_router_split_off = false;
  bool has_new_suspects = false;  // the fault blames a lane that no recent fault did
  bool is_backing_off = false;    // the VPN is pausing after several recent faults
};

enum class Action {
  wait,            // wait for the router to answer
  retry_later,     // signal the VPN again after a pause
  restore,         // leave the failed links, and cut off the sites that cannot be served
  restore_around,  // work like `restore`, and also avoid the lanes that were refused
  cut_off_router,  // cut off the silent router's sites, and serve the others
  move,            // leave the blamed lanes if that loses no site, or else retry later
  detour,          // plan again without the refused lanes; failing that, roll back or fail
  roll_back,       // go back to the confirmed stage
  fail,            // tear down a VPN that has never served, and mark it failed
};

Action action_for(const Situation& situation, FaultKind fault);

// Returns the action that gives up an order when no detour is left: `fail` or `roll_back`.
Action action_without_detour(Phase phase);

}  // namespace hydrant
