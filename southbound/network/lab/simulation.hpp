// Agents and a whole network of routers, on a virtual clock.
#pragma once

#include <functional>
#include <optional>

#include "southbound/network/lab/network.hpp"
#include "southbound/rsvp/driver/rsvp_engine.hpp"

namespace hydrant::lab {

struct SimulationOptions {
  NetworkOptions network{.hop_time = std::chrono::milliseconds(1)};
  // The settings of every agent. The first agent has the address given here, and the others have
  // the addresses that follow it.
  rsvp_driver::Settings agent;
  std::size_t agents = 1;
};

// Runs the RSVP engines of one or more agents against the lab's routers. They exchange encoded
// packets, as they would on a wire, and the same seed gives the same run. The caller plays the
// controller: it submits intents to an engine, lets time pass, and takes the engine's output.
class Simulation {
 public:
  using ExternalReceiver = std::function<void(const rsvp::Packet&)>;

  // Each agent starts with this topology, as if its controller had already connected.
  explicit Simulation(std::shared_ptr<const Topology> topology, SimulationOptions options = {});

  [[nodiscard]] session::Time now() const { return now_; }
  [[nodiscard]] Network& network() { return network_; }
  [[nodiscard]] const Network& network() const { return network_; }

  // Returns the agent's engine. The agent must be running.
  [[nodiscard]] rsvp_driver::RsvpEngine& agent(std::size_t index = 0) {
    return agents_.at(index).agent.value();
  }
  [[nodiscard]] bool is_running(std::size_t index = 0) const {
    return agents_.at(index).agent.has_value();
  }
  // Stops an agent, which forgets everything, as after kill -9.
  void kill_agent(std::size_t index = 0) { agents_.at(index).agent.reset(); }
  // Starts a new agent at the same address. It has the network's topology and no intents.
  void start_agent(std::size_t index = 0);
  // An agent that is cut off keeps running, but no packet passes in either direction.
  void cut_off_agent(bool is_cut_off, std::size_t index = 0) {
    agents_.at(index).is_cut_off = is_cut_off;
  }
  // Cuts an agent off from one router only. Passing an empty `router` reconnects the agent.
  void cut_off_agent_from(std::optional<IpAddress> router, std::size_t index = 0) {
    agents_.at(index).unreachable = router;
  }
  // A frozen agent does nothing, as under SIGSTOP. Packets for it are buffered until it resumes,
  // and are dropped once the buffer is full.
  void freeze_agent(bool is_frozen, std::size_t index = 0);
  [[nodiscard]] bool is_frozen(std::size_t index = 0) const { return agents_.at(index).is_frozen; }

  // Replaces the topology of the network and of every running agent.
  void set_topology(std::shared_ptr<const Topology> topology);

  // Sets the receiver of the packets that leave the network for anyone but an agent, such as a CE.
  void set_external_receiver(ExternalReceiver receiver) {
    external_receiver_ = std::move(receiver);
  }

  // Moves the clock to the next event and carries it out. If there is no event by `limit`, it moves
  // the clock to `limit` and returns false.
  bool step(session::Time limit);
  void run_for(session::Duration time);
  // Runs until every intent has its report and nothing is under way. Returns false if `limit`
  // passes first.
  bool settle(session::Duration limit = std::chrono::minutes(2));
  [[nodiscard]] bool is_quiet() const;

 private:
  // The machine on which one agent runs. It persists when the agent is killed or restarted.
  struct AgentHost {
    rsvp_driver::Settings settings;
    std::optional<rsvp_driver::RsvpEngine> agent;
    bool is_cut_off = false;
    std::optional<IpAddress> unreachable;
    bool is_frozen = false;
    std::vector<rsvp::Packet> unread;  // what has arrived while the agent is frozen

    [[nodiscard]] bool is_awake() const { return agent && !is_frozen; }
    [[nodiscard]] bool reaches(const IpAddress& router) const {
      return !is_cut_off && unreachable != router;
    }
  };

  void deliver(const rsvp::Packet& packet);

  std::shared_ptr<const Topology> topology_;
  Network network_;
  std::vector<AgentHost> agents_;
  ExternalReceiver external_receiver_;
  session::Time now_{std::chrono::hours(1)};
};

}  // namespace hydrant::lab
