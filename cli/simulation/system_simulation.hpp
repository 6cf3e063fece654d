// The whole system in one process, on a virtual clock.
#pragma once

#include <optional>

#include "cli/simulation/simulated_store.hpp"
#include "controller/controller.hpp"
#include "southbound/network/lab/simulation.hpp"

namespace hydrant {

// Runs the real controller, agents and routers, with function calls in place of gRPC and memory in
// place of PostgreSQL. It does the work of the agents' event loops and streams, and talks to each
// agent through `agent::Engine`. Tests use it to kill, freeze and restart the parts, and the replay
// command uses it to play recorded traffic. The same seed gives the same run.
class SystemSimulation {
 public:
  struct Options {
    Controller::Settings controller;  // the simulation replaces the clock with its own
    lab::SimulationOptions lab;
    Instant start;
  };

  SystemSimulation(const Topology& topology, Options options);
  explicit SystemSimulation(const Topology& topology) : SystemSimulation(topology, {}) {}

  [[nodiscard]] Instant now() const;
  [[nodiscard]] lab::Simulation& lab() { return lab_; }
  // The controller must be running.
  [[nodiscard]] Controller& controller() { return controller_.value(); }
  [[nodiscard]] bool has_controller() const { return controller_.has_value(); }
  // Returns the controller's topology, whose IDs the sites of a VPN must use.
  [[nodiscard]] TopologyPtr topology();

  // Stops the controller as kill -9 would. Only the store is left, and what agents report in the
  // meantime is lost.
  void kill_controller();
  void start_controller();
  void kill_agent(std::size_t index = 0);
  void start_agent(std::size_t index = 0);
  // Freezes an agent as SIGSTOP would. The controller drops the agent when its pings have gone
  // unanswered for 4 s.
  void freeze_agent(std::size_t index = 0);
  // A real agent notices a freeze before it sends anything, unless it froze in the middle of
  // sending. An `unaware` agent simulates that exception: it keeps running for 300 ms, and only the
  // routers' fencing stops it from changing the network.
  enum class Waking { aware, unaware };
  void wake_agent(std::size_t index = 0, Waking waking = Waking::aware);
  [[nodiscard]] SimulatedStore& store() { return store_; }

  // Sets a function to be called after each event of the network.
  void observe(std::function<void()> observer) { observer_ = std::move(observer); }

  void run_for(session::Duration time);
  // Runs until no packet is on its way, and every VPN has either finished its last stage or
  // stalled. Returns false if `limit` passes first.
  bool settle(session::Duration limit = std::chrono::minutes(5));

 private:
  // The state of one agent's stream to the controller.
  struct Stream {
    std::optional<Dispatcher::Session> session;
    TopologyPtr topology;
    std::optional<session::Time> frozen_since;
    // An agent that woke as `Waking::unaware` learns only at this time that its stream has ended.
    session::Time unaware_until;
  };

  // Lets the controller and the agents finish talking, and then runs the next event of the network.
  // Returns false when the clock has reached `limit`.
  bool step(session::Time limit);
  void tick();
  void end_stream(std::size_t agent);
  // Passes one round of messages between the controller and every agent. Returns whether there were
  // any.
  bool exchange();
  // Gives the controller an agent's output, and the agent the replies. Returns false if the reports
  // could not be stored, in which case the stream must end.
  bool forward_output(std::size_t agent, const agent::DriverOutput& output);
  bool exchange_with(std::size_t agent);
  [[nodiscard]] bool is_at_rest();

  Options options_;
  lab::Simulation lab_;
  session::Time origin_ = lab_.now();
  session::Time next_tick_ = origin_;
  SimulatedStore store_;
  std::optional<Controller> controller_;
  std::vector<Stream> streams_;
  std::function<void()> observer_;
};

}  // namespace hydrant
