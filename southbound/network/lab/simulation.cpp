#include "southbound/network/lab/simulation.hpp"

#include <algorithm>

namespace hydrant::lab {
namespace {

constexpr std::size_t socket_buffer_packets = 256;

IpAddress address_after(const IpAddress& first, std::size_t steps) {
  Bytes bytes(first.bytes().begin(), first.bytes().end());
  bytes.back() = static_cast<std::uint8_t>(bytes.back() + steps);
  return IpAddress::from_bytes(bytes);
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Topology> topology, SimulationOptions options)
    : topology_(std::move(topology)), network_(topology_, std::move(options.network)) {
  for (std::size_t index = 0; index < options.agents; ++index) {
    agents_.push_back({options.agent});
    agents_.back().settings.session.address = address_after(options.agent.session.address, index);
    start_agent(index);
  }
}

void Simulation::start_agent(std::size_t index) {
  AgentHost& host = agents_.at(index);
  ++host.settings.session.boot;
  host.agent.emplace(host.settings);
  host.agent->set_topology(topology_);
  host.is_frozen = false;
  host.unread.clear();
}

void Simulation::freeze_agent(bool is_frozen, std::size_t index) {
  AgentHost& host = agents_.at(index);
  host.is_frozen = is_frozen;
  if (!host.is_awake()) return;
  for (const rsvp::Packet& packet : host.unread) host.agent->receive(packet, now_);
  host.unread.clear();
}

void Simulation::set_topology(std::shared_ptr<const Topology> topology) {
  topology_ = std::move(topology);
  network_.set_topology(topology_, now_);
  for (AgentHost& host : agents_) {
    if (host.agent) host.agent->set_topology(topology_);
  }
}

bool Simulation::step(session::Time limit) {
  session::Time next = network_.next_wake();
  for (const AgentHost& host : agents_) {
    if (host.is_awake()) next = std::min(next, host.agent->next_wake());
  }
  now_ = std::max(now_, std::min(next, limit));
  if (next > limit) return false;

  for (const rsvp::Packet& packet : network_.run(now_)) deliver(packet);
  for (AgentHost& host : agents_) {
    if (!host.is_awake() || host.agent->next_wake() > now_) continue;
    for (rsvp::Packet& packet : host.agent->flush(now_)) {
      if (host.reaches(packet.destination)) network_.inject(std::move(packet), now_);
    }
  }
  return true;
}

void Simulation::deliver(const rsvp::Packet& packet) {
  for (AgentHost& host : agents_) {
    if (host.settings.session.address != packet.destination) continue;
    if (!host.agent || !host.reaches(packet.source)) return;
    if (!host.is_frozen) {
      host.agent->receive(packet, now_);
    } else if (host.unread.size() < socket_buffer_packets) {
      host.unread.push_back(packet);
    }
    return;
  }
  if (external_receiver_) external_receiver_(packet);
}

void Simulation::run_for(session::Duration time) {
  const session::Time end = now_ + time;
  while (step(end)) {
  }
}

bool Simulation::settle(session::Duration limit) {
  const session::Time end = now_ + limit;
  while (!is_quiet()) {
    if (!step(end)) return false;
  }
  return true;
}

bool Simulation::is_quiet() const {
  const auto is_idle = [this](const AgentHost& host) {
    return !host.is_awake() || (host.agent->next_wake() > now_ && host.agent->is_quiet());
  };
  return network_.is_quiet() && std::ranges::all_of(agents_, is_idle);
}

}  // namespace hydrant::lab
