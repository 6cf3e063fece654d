// The interface between an agent and its driver, which is the back end for one protocol. The
// interface uses the types of controller/model, and none that belong to a protocol.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "controller/model/ce_datagram.hpp"
#include "controller/model/hose_request.hpp"
#include "controller/model/intent.hpp"
#include "controller/model/topology.hpp"

namespace hydrant::agent {

using Time = std::chrono::steady_clock::time_point;

// What a driver can do with the routers that it signals. It is fixed for the life of the driver.
struct Abilities {
  // Routers reserve by the hose rule, so that the routes of a VPN share bandwidth. Without this,
  // the shared models are signalled with no bandwidth, and only the controller's ledger books them.
  bool shares_reservations = false;
  // Routers keep a VPN while its agent is away, and another agent can read it back and adopt it.
  // Without this, the controller leaves a VPN with its agent for as long as it can.
  bool allows_adoption = false;
  // CEs talk to the agent through their PEs: they ask for bandwidth, and hear what is available.
  bool relays_ces = false;
};

// What a driver has for the controller: its reports, the PEs that it reaches, and whatever CEs
// have sent.
struct DriverOutput : AgentUpdate {
  // Each request is answered either by an intent that grants it, or by a call of `Engine::refuse`.
  std::vector<HoseRequest> hose_requests;
  std::vector<CeDatagram> ce_datagrams;
};

// The part of a driver that faces the controller. An engine makes the network hold what each intent
// says, and reports when it does. It does no I/O and reads no clock, so the same engine runs under
// the agent's event loop and in a simulation.
class Engine {
 public:
  virtual ~Engine() = default;

  [[nodiscard]] virtual Abilities abilities() const = 0;

  // Sets the topology, which must come before any intent. It voids the earlier intents until they
  // are submitted again.
  virtual void set_topology(std::shared_ptr<const Topology> topology) = 0;

  // Replaces the VPN's intent, whatever the generations of the two. Each intent is answered by a
  // report, unless another intent replaces it first. A VPN that later breaks or recovers is
  // reported again.
  virtual void submit(Intent intent) = 0;

  // Forgets a VPN that another agent has taken over, and leaves it in the network.
  virtual void hand_over(VpnId vpn) = 0;
  // Sets the agent's fencing token. If the message that brought the token also hands VPNs over,
  // call `hand_over` for them first.
  virtual void set_fencing_token(FencingToken token) = 0;

  // Tells the engine that the stream to the controller is lost, so any VPN may now belong to
  // another agent. Until the next topology, the engine only refreshes state that would
  // otherwise expire.
  virtual void detach() = 0;

  // Tells a CE that its request is refused.
  virtual void refuse(const HoseRequest& request) = 0;
  // Sends the controller's datagram to a CE.
  virtual void deliver(const CeDatagram& ce_datagram) = 0;

  // Returns what has been produced for the controller since the last call.
  [[nodiscard]] DriverOutput take_output();

  // Returns the engine's counters, each under the name that it has in the controller's metrics.
  [[nodiscard]] virtual std::map<std::string, std::uint64_t> named_counters() const = 0;

 private:
  // Does the work of `take_output`. The output must include `reach`, the list of PEs that answer,
  // after each new topology and whenever that list changes. `take_output` then sets
  // `may_reach_others` from the driver's abilities.
  virtual DriverOutput collect_output() = 0;
};

// An engine together with its I/O toward the routers. In each turn the event loop calls `wait`,
// gives the engine what the controller has sent, calls `process`, and then calls either `transmit`
// or `discard`. Processing and sending are separate steps, so that the loop can check between them
// that the agent has not been frozen.
//
// All calls but `interrupt` come from one thread.
class Driver {
 public:
  virtual ~Driver() = default;

  [[nodiscard]] virtual Engine& engine() = 0;

  // Blocks until a router's message arrives, the engine has work to do, `interrupt` is called, or
  // the deadline passes.
  virtual void wait(Time deadline) = 0;
  // Ends the current `wait`. If there is none, the next `wait` returns at once. Any thread may call
  // this function.
  virtual void interrupt() = 0;

  // Handles the messages that have arrived and all that is due by `now`. It sends nothing.
  virtual void process(Time now) = 0;
  // Sends the messages that `process` has prepared.
  virtual void transmit() = 0;
  // Drops the messages that `process` has prepared, without sending them.
  virtual void discard() = 0;
};

}  // namespace hydrant::agent
