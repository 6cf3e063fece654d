#include "simulation/world.hpp"

#include "controller/service/maintenance.hpp"

namespace hydrant {
namespace {

constexpr auto tick_interval = std::chrono::seconds(1);

// The store cannot fail, so neither can what needs nothing else.
template <typename T>
void insist_on(const Answer<T>& answer) {
  if (!answer) throw std::logic_error(answer.error().error.message);
}

}  // namespace

World::World(const Topology& topology, Options options)
    : options_(std::move(options)),
      lab_(std::make_shared<const Topology>(topology), options_.lab),
      streams_(options_.lab.agents) {
  options_.controller.journal.clock = [this] { return now(); };
  start_controller();
  insist_on(set_topology(controller_->journal, "controller", topology));
}

Instant World::now() const {
  return options_.start + (lab_.now() - origin_);
}

TopologyPtr World::topology() {
  return controller().journal.read(
      [](const Durable& durable) { return durable.inventory.network()->backbone().topology; });
}

void World::kill_controller() {
  controller_.reset();
  store_.end_term();
  for (Stream& stream : streams_) stream = {};
}

void World::start_controller() {
  kill_controller();
  options_.controller.provisioning.seed += 1'000'000;
  std::ignore = controller_.emplace(store_, options_.controller).journal.keep_up();
}

void World::kill_agent(std::size_t index) {
  lab_.kill_agent(index);
  if (const auto session = std::exchange(streams_.at(index), {}).session) {
    controller_->dispatcher.detach(*session);
  }
}

void World::start_agent(std::size_t index) {
  kill_agent(index);
  lab_.start_agent(index);
}

bool World::exchange_with(std::size_t index) {
  agent::Agent& agent = lab_.agent(index);
  const agent::News news = agent.take_news();
  if (!controller_) return false;
  Stream& stream = streams_[index];
  if (!stream.session)
    stream.session = controller_->dispatcher.attach(std::to_string(index)).value();
  if (stream.topology) {
    insist_on(controller_->reconciler.hear(stream.topology, news.lanes, news.reports));
    for (const demand::Letter& letter : news.letters) {
      if (const auto reply = controller_->broker.hear(letter)) agent.deliver(*reply);
    }
    for (const agent::HoseRequest& request : news.requests) {
      const demand::Petition petition = agent::petition_of(request, *stream.topology);
      if (!controller_->petitions.grant(petition)) agent.refuse(request);
    }
  }

  Dispatch dispatch = controller_->dispatcher.take(*stream.session).value();
  const bool has_spoken = !dispatch.empty() || !news.reports.empty() || !news.lanes.empty();
  if (dispatch.topology) agent.set_topology(stream.topology = dispatch.topology);
  for (Intent& intent : dispatch.intents) agent.submit(std::move(intent));
  for (const VpnId id : dispatch.handed_over) agent.hand_over(id);
  return has_spoken;
}

// Returns whether anything was said.
bool World::exchange() {
  bool has_spoken = false;
  for (std::size_t index = 0; index < streams_.size(); ++index) {
    if (lab_.is_running(index) && exchange_with(index)) has_spoken = true;
  }
  return has_spoken;
}

bool World::step(session::Time limit) {
  bool is_tick_due = exchange() || lab_.now() >= next_tick_;
  if (lab_.now() >= next_tick_) next_tick_ = lab_.now() + tick_interval;
  while (controller_ && is_tick_due) {
    insist_on(controller_->reconciler.tick());
    is_tick_due = exchange();
  }
  if (!lab_.step(std::min(limit, next_tick_))) return lab_.now() < limit;
  if (observer_) observer_();
  return true;
}

void World::run_for(session::Duration time) {
  const session::Time end = lab_.now() + time;
  while (step(end)) {
  }
}

bool World::is_at_rest() {
  if (!lab_.is_quiet() || exchange()) return false;
  if (!controller_) return true;
  insist_on(controller_->reconciler.tick());
  return controller_->journal.read([&](const Durable& durable) {
    const Inventory& inventory = durable.inventory;
    return inventory.count(VpnState::signalling) + inventory.count(VpnState::deleting) == 0 &&
           !controller_->reconciler.is_urgent(durable);
  });
}

bool World::settle(session::Duration limit) {
  const session::Time end = lab_.now() + limit;
  while (!is_at_rest()) {
    if (!step(end)) return false;
  }
  return true;
}

}  // namespace hydrant
