// The whole system in one process, on a virtual clock: the real controller, agents and routers,
// with calls in place of gRPC and memory in place of PostgreSQL. The same seed gives the same run.
#pragma once

#include <optional>

#include "cli/simulation/simulated_store.hpp"
#include "controller/controller.hpp"
#include "southbound/network/lab/simulation.hpp"

namespace hydrant {

class World {
 public:
  struct Options {
    Controller::Settings controller;  // its clock is replaced
    lab::SimulationOptions lab;
    Instant start;
  };

  World(const Topology& topology, Options options);
  explicit World(const Topology& topology) : World(topology, {}) {}

  [[nodiscard]] Instant now() const;
  [[nodiscard]] lab::Simulation& lab() { return lab_; }
  // It must be running.
  [[nodiscard]] Controller& controller() { return controller_.value(); }
  [[nodiscard]] bool has_controller() const { return controller_.has_value(); }
  // The controller's, which VPNs must be numbered in.
  [[nodiscard]] TopologyPtr topology();

  // As by kill -9: only what was stored is left, and what agents say meanwhile is lost.
  void kill_controller();
  void start_controller();
  void kill_agent(std::size_t index = 0);
  void start_agent(std::size_t index = 0);
  // As by SIGSTOP. The controller drops the agent when its pings have gone unanswered for 4 s.
  void freeze_agent(std::size_t index = 0);
  // A real agent notices that it was frozen before it sends anything, unless it was in the middle
  // of sending. One that is `unaware` goes on for 300 ms, so that only the routers' fence stops it.
  enum class Waking { aware, unaware };
  void wake_agent(std::size_t index = 0, Waking waking = Waking::aware);
  [[nodiscard]] SimulatedStore& store() { return store_; }

  // Called after each event of the network.
  void observe(std::function<void()> observer) { observer_ = std::move(observer); }

  void run_for(session::Duration time);
  // Runs until no packet is on its way, and every VPN is at rest or says what holds it up. False if
  // `limit` passes first.
  bool settle(session::Duration limit = std::chrono::minutes(5));

 private:
  // What the gRPC stream would keep.
  struct Stream {
    std::optional<Dispatcher::Session> session;
    TopologyPtr topology;
    std::optional<session::Time> frozen_since;
    session::Time unaware_until;  // that its session is over
  };

  bool step(session::Time limit);
  void tick();
  void end_stream(std::size_t agent);
  bool exchange();
  bool pass_up(std::size_t agent, const agent::DriverOutput& output);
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
