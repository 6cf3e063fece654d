#include "cli/simulation/system_simulation.hpp"

#include <algorithm>

#include "controller/service/maintenance/maintenance.hpp"

namespace hydrant {
namespace {

constexpr auto tick_interval = std::chrono::seconds(1);

// The most rounds of messages that the controller and its agents may exchange at one instant.
constexpr int most_rounds = 10'000;
// How long the controller keeps the stream of a frozen agent open.
constexpr auto keepalive_time = std::chrono::seconds(4);
// How long an agent that has not noticed its own freeze keeps running before it learns that its
// stream has ended.
constexpr auto time_to_notice = std::chrono::milliseconds(300);

}  // namespace

SystemSimulation::SystemSimulation(const Topology& topology, Options options)
    : options_(std::move(options)),
      lab_(std::make_shared<const Topology>(topology), options_.lab),
      streams_(options_.lab.agents) {
  options_.controller.state_manager.clock = [this] { return now(); };
  start_controller();
  set_topology(controller_->state_manager, "controller", topology).value();
}

Instant SystemSimulation::now() const {
  return options_.start + (lab_.now() - origin_);
}

TopologyPtr SystemSimulation::topology() {
  return controller().state_manager.read([](const CommittedState& committed) {
    return committed.inventory.network()->backbone().topology;
  });
}

void SystemSimulation::kill_controller() {
  controller_.reset();
  store_.end_term();
  for (std::size_t index = 0; index < streams_.size(); ++index) {
    streams_[index].session.reset();
    end_stream(index);
  }
}

void SystemSimulation::start_controller() {
  kill_controller();
  // Each start of the controller gets another seed, as a real one would.
  options_.controller.provisioning.seed += 1'000'000;
  controller_.emplace(store_, options_.controller);
  std::ignore = controller_->state_manager.sync_with_store();
}

void SystemSimulation::kill_agent(std::size_t index) {
  lab_.kill_agent(index);
  end_stream(index);
  streams_.at(index) = {};
}

void SystemSimulation::start_agent(std::size_t index) {
  kill_agent(index);
  lab_.start_agent(index);
  lab_.agent(index).detach();
}

void SystemSimulation::freeze_agent(std::size_t index) {
  if (!lab_.is_running(index) || lab_.is_frozen(index)) return;
  lab_.freeze_agent(true, index);
  streams_[index].frozen_since = lab_.now();
}

void SystemSimulation::wake_agent(std::size_t index, Waking waking) {
  Stream& stream = streams_.at(index);
  if (!stream.frozen_since) return;
  stream.frozen_since.reset();
  if (!stream.session && waking == Waking::aware) lab_.agent(index).detach();
  if (!stream.session && waking == Waking::unaware) {
    stream.unaware_until = lab_.now() + time_to_notice;
  }
  lab_.freeze_agent(false, index);
}

void SystemSimulation::end_stream(std::size_t index) {
  Stream& stream = streams_[index];
  if (stream.session) controller_->dispatcher.detach(*stream.session);
  stream.session.reset();
  stream.topology.reset();
  if (lab_.is_running(index) && !lab_.is_frozen(index)) lab_.agent(index).detach();
}

bool SystemSimulation::forward_output(std::size_t index, const agent::DriverOutput& output) {
  agent::Engine& engine = lab_.agent(index);
  const Stream& stream = streams_[index];
  const AgentUpdate update = controller_->on_agent_update(*stream.session, stream.topology, output);
  if (!controller_->state_manager.term()) return true;
  if (!controller_->reconciler.store_update(stream.topology, update.lanes, update.reports)) {
    return false;
  }
  for (const CeDatagram& ce_datagram : output.ce_datagrams) {
    if (const auto reply = controller_->ce_requests.handle(ce_datagram)) engine.deliver(*reply);
  }
  for (const HoseRequest& request : output.hose_requests) {
    if (!controller_->hose_requests.grant(request)) engine.refuse(request);
  }
  return true;
}

bool SystemSimulation::exchange_with(std::size_t index) {
  Stream& stream = streams_[index];
  if (stream.frozen_since) {
    if (stream.session && lab_.now() - *stream.frozen_since >= keepalive_time) end_stream(index);
    return false;
  }
  if (lab_.now() < stream.unaware_until) return false;
  if (stream.unaware_until != session::Time()) {
    stream.unaware_until = {};
    end_stream(index);
  }

  agent::Engine& engine = lab_.agent(index);
  const agent::DriverOutput output = engine.take_output();
  if (!controller_) return false;
  if (!stream.session) {
    const auto session = controller_->dispatcher.attach(std::to_string(index));
    if (!session) return false;
    stream.session = *session;
  }
  const bool is_stored = !stream.topology || forward_output(index, output);
  Result<Dispatch> dispatch = controller_->dispatcher.take_dispatch(*stream.session);
  if (!is_stored || !dispatch) {
    end_stream(index);
    return false;
  }

  const bool has_exchanged = !dispatch->empty() || !output.empty();
  if (dispatch->topology) {
    stream.topology = dispatch->topology;
    engine.set_topology(stream.topology);
  }
  for (const VpnId id : dispatch->handed_over) engine.hand_over(id);
  if (dispatch->token != FencingToken()) engine.set_fencing_token(dispatch->token);
  for (Intent& intent : dispatch->intents) engine.submit(std::move(intent));
  return has_exchanged;
}

bool SystemSimulation::exchange() {
  bool has_exchanged = false;
  for (std::size_t index = 0; index < streams_.size(); ++index) {
    if (lab_.is_running(index) && exchange_with(index)) has_exchanged = true;
  }
  return has_exchanged;
}

// The error can be ignored. A failure of the store ends the controller's term as the leader, and
// the next call of `sync_with_store` begins a new term.
void SystemSimulation::tick() {
  std::ignore = controller_->reconciler.tick();
}

bool SystemSimulation::step(session::Time limit) {
  bool is_tick_due = exchange() || lab_.now() >= next_tick_;
  if (lab_.now() >= next_tick_) {
    next_tick_ = lab_.now() + tick_interval;
    if (controller_) std::ignore = controller_->state_manager.sync_with_store();
  }
  for (int round = 0; controller_ && is_tick_due; ++round) {
    if (round == most_rounds) throw std::logic_error("the controller changes its mind for ever");
    tick();
    is_tick_due = exchange();
  }
  if (!lab_.step(std::min(limit, next_tick_))) return lab_.now() < limit;
  if (observer_) observer_();
  return true;
}

void SystemSimulation::run_for(session::Duration time) {
  const session::Time end = lab_.now() + time;
  while (step(end)) {
  }
}

bool SystemSimulation::is_at_rest() {
  if (!lab_.is_quiet() || exchange()) return false;
  if (!controller_) return true;
  tick();
  const auto is_under_way = [](const auto& entry) {
    return !entry.second->steps.empty() && !entry.second->stall;
  };
  return controller_->state_manager.read([&](const CommittedState& committed) {
    return std::ranges::none_of(committed.inventory.vpns(), is_under_way) &&
           !controller_->reconciler.is_urgent(committed);
  });
}

bool SystemSimulation::settle(session::Duration limit) {
  const session::Time end = lab_.now() + limit;
  while (!is_at_rest()) {
    if (!step(end)) return false;
  }
  return true;
}

}  // namespace hydrant
