#include "southbound/network/router/router.hpp"

#include <algorithm>
#include <tuple>

#include "southbound/network/router/router_core.hpp"

namespace hydrant::router {
namespace {

using session::Time;

// Sorts the pushes, and keeps only the latest generation for each source and destination.
void keep_latest_pushes(std::vector<Push>& pushes) {
  const auto flow = [](const Push& push) {
    return std::tie(push.ends.vpn, push.ends.source, push.egress, push.ends.destination);
  };
  std::ranges::sort(pushes, [&](const Push& a, const Push& b) {
    return flow(a) != flow(b) ? flow(a) < flow(b) : a.generation > b.generation;
  });
  const auto is_older = [&](const Push& a, const Push& b) { return flow(a) == flow(b); };
  pushes.erase(std::unique(pushes.begin(), pushes.end(), is_older), pushes.end());
}

}  // namespace

Summary& Summary::operator+=(const Summary& other) {
  path_states += other.path_states;
  resv_states += other.resv_states;
  labels += other.labels;
  hoses += other.hoses;
  return *this;
}

Router::Router(Config config) : core_(std::make_unique<RouterCore>(std::move(config))) {}
Router::Router(Router&&) noexcept = default;
Router& Router::operator=(Router&&) noexcept = default;
Router::~Router() = default;

void Router::receive(const rsvp::Packet& packet, Time now) {
  core_->context.now = now;
  core_->handle(core_->context.speaker.receive(packet, now));
}

std::vector<rsvp::Packet> Router::flush(Time now) {
  core_->context.now = now;
  core_->handle(core_->context.speaker.advance(now));
  core_->finish_turn();
  return core_->context.speaker.flush(now);
}

Time Router::next_wake() const {
  if (core_->merged.has_changes()) return Time();
  return std::min({core_->context.speaker.next_wake(), core_->unmerged.next_wake(),
                   core_->context.teardowns.next_wake()});
}

void Router::set_link(InterfaceId id, bool up, Time now) {
  RouterContext& context = core_->context;
  Interface& interface = context.interfaces[id];
  if (!interface.exists || interface.has_carrier == up) return;
  interface.has_carrier = up;
  interface.has_hellos = true;
  context.now = now;
  context.speaker.set_link(interface.neighbour, up);
  core_->on_links_changed();
}

void Router::set_component(InterfaceId interface, ComponentId component, bool up, Time now) {
  RouterContext& context = core_->context;
  const auto lane = context.interfaces.find(interface, component);
  if (!lane || context.interfaces[*lane].is_up == up) return;
  context.interfaces[*lane].is_up = up;
  context.now = now;
  core_->on_links_changed();
}

void Router::reconfigure(Config config, Time now) {
  RouterContext& context = core_->context;
  config.session = context.config.session;
  context.config = std::move(config);
  context.interfaces.configure(context.config, context.speaker);
  context.now = now;
  core_->on_links_changed();
}

void Router::set_keys(std::shared_ptr<const session::Keys> keys) {
  core_->context.speaker.set_keys(std::move(keys));
}

void Router::send_hellos_to(const IpAddress& agent) {
  core_->context.speaker.add({.address = agent});
}

void Router::relay_to_agent(const CeDatagram& ce_datagram) {
  core_->hose_notify.relay_to_agent(ce_datagram);
}

std::vector<GroupChange> Router::take_group_changes() {
  return core_->context.hoses.take_group_changes();
}

std::optional<InterfaceId> Router::interface_with(const IpAddress& address) const {
  return core_->context.interfaces.with_address(address);
}

Bandwidth Router::reserved(InterfaceId interface, std::optional<ComponentId> component) const {
  const InterfaceTable& interfaces = core_->context.interfaces;
  const auto lane = interfaces.find(interface, component);
  return lane ? interfaces[*lane].reservations.total() : Bandwidth();
}

Summary Router::summary() const {
  const StateCount unmerged = core_->unmerged.count_states();
  const StateCount merged = core_->merged.count_states();
  Summary summary{unmerged.paths + merged.paths, unmerged.resvs + merged.resvs,
                  core_->context.labels.in_use()};
  for (const auto& [id, vpn] : core_->context.hoses.vpns()) summary.hoses += vpn.hoses.size();
  return summary;
}

const VpnHoses* Router::hoses_of(VpnId vpn) const {
  return core_->context.hoses.find(vpn);
}

LabelTable Router::label_table() const {
  LabelTable table;
  core_->unmerged.add_label_entries(table);
  core_->merged.add_label_entries(table);
  for (const auto& [vpn, state] : core_->context.hoses.vpns()) {
    for (const auto& [id, hose] : state.hoses) {
      table.hoses.push_back({vpn, id, hose.sizes, hose.role});
    }
  }
  keep_latest_pushes(table.pushes);
  std::ranges::sort(table.swaps, {}, &Swap::in);
  std::ranges::sort(table.pops, {}, &Pop::in);
  std::ranges::stable_sort(table.hoses, {}, &AttachedHose::vpn);
  return table;
}

std::uint64_t Router::revision() const {
  // The boot number is included so that a restarted router does not appear unchanged.
  return (core_->context.config.session.boot << 32U) + core_->context.revision;
}

const session::Counters& Router::counters() const {
  return core_->context.speaker.counters();
}

bool Router::is_quiet() const {
  const RouterContext& context = core_->context;
  if (core_->unmerged.holds_resvs() || context.teardowns.next_wake() != session::never) {
    return false;
  }
  for (const InterfaceId id : context.interfaces.ids()) {
    const Interface& interface = context.interfaces[id];
    if (interface.is_up() && context.speaker.backlog(interface.neighbour) > 0) return false;
  }
  return true;
}

}  // namespace hydrant::router
