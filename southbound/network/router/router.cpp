// Hands each message to the procedures that it is for.
#include "southbound/network/router/router.hpp"

#include <algorithm>
#include <tuple>

#include "southbound/network/router/hose_notify.hpp"
#include "southbound/network/router/merged_lsps.hpp"
#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::name_of;
using session::Event;
using session::Time;

// A merge has one direction, and a label that nobody upstream may choose.
bool is_mergeable(const rsvp::Path& path) {
  return path.senders.size() > 1 ||
         (extensions::allows_merging(path) && path.session.kind == rsvp::Session::Kind::lsp &&
          path.label_request && path.label_set.empty() && !path.senders.front().upstream_label);
}

bool is_known(rsvp::Style style) {
  using rsvp::Style;
  return style == Style::wildcard_filter || style == Style::fixed_filter ||
         style == Style::shared_explicit;
}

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

class Router::Core {
 public:
  explicit Core(Config config) : context(std::move(config)) {}

  void handle(std::vector<Event> events) {
    for (Event& event : events) {
      switch (event.kind) {
        case Event::Kind::expired:
          if (is_kept_for_agent(*event.message)) break;
          [[fallthrough]];
        case Event::Kind::message:
          std::visit([&](auto& message) { this->on(message, event.from); }, *event.message);
          break;
        case Event::Kind::up:
        case Event::Kind::down:
          on_hello_state(event.from, event.kind == Event::Kind::up);
          break;
        case Event::Kind::restarted:
          context.teardowns.stop_awaiting(event.from);
          break;
      }
    }
  }

  void on_links_changed() {
    for (const InterfaceId id : context.interfaces.ids()) {
      const Interface& interface = context.interfaces[id];
      if (!interface.is_up()) context.teardowns.stop_awaiting(interface.neighbour);
    }
    hose_notify.on_links_changed();
    unmerged.on_links_changed();
    merged.on_links_changed();
  }

  void finish_turn() {
    if (const auto vpns = context.hoses.take_vpns_to_retry(); !vpns.empty()) {
      unmerged.on_hoses_changed(vpns);
      merged.on_hoses_changed(vpns);
    }
    merged.flush();  // its tears must be awaited before anything is confirmed
    for (const auto& [owner, to_confirm] : context.teardowns.take_finished(context.now)) {
      for (const auto& [neighbour, lsp] : to_confirm) {
        context.send(neighbour, extensions::teardown_confirmation(lsp, context.router_id()));
      }
      hose_notify.on_teardown_finished(owner);
      unmerged.on_teardown_finished(owner);
      merged.on_teardown_finished(owner);
    }
    unmerged.flush();
    hose_notify.flush();
  }

  RouterContext context;
  UnmergedLsps unmerged{context};
  MergedLsps merged{context};
  HoseNotifyHandler hose_notify{context, [this](const LspName& name) {
                                  const Lsp* lsp = unmerged.find(name);
                                  return lsp != nullptr ? path_of(*lsp) : *merged.find(name);
                                }};

 private:
  // Losing an agent never takes a VPN down, even if that agent did not ask for this in a Hello.
  [[nodiscard]] bool is_kept_for_agent(const rsvp::Message& message) const {
    const auto* tear = std::get_if<rsvp::PathTear>(&message);
    if (tear == nullptr || !context.interfaces.is_own(name_of(*tear).sender.address)) return false;
    if (const Lsp* lsp = unmerged.find(name_of(*tear)))
      return lsp->second.generation != no_generation;
    const rsvp::Path* path = merged.find(name_of(*tear));
    return path != nullptr && path->generation;
  }

  void on_hello_state(NeighbourId neighbour, bool has_hellos) {
    const auto interface = context.interface_of(neighbour);
    if (interface &&
        std::exchange(context.interfaces[*interface].has_hellos, has_hellos) != has_hellos) {
      on_links_changed();
    }
  }

  [[nodiscard]] std::optional<rsvp::ErrorSpec> validate_path(const rsvp::Path& path,
                                                             NeighbourId from) const {
    if (context.is_from_ce(path, from)) return context.error(rsvp::ErrorCode::policy_control);
    if (path.style && !is_known(*path.style)) return context.error(rsvp::ErrorCode::unknown_style);
    // An LSP is merged or not for all of its life.
    const bool changes_kind = is_mergeable(path) ? unmerged.find(name_of(path)) != nullptr
                                                 : merged.find(name_of(path)) != nullptr;
    const bool is_unmergeable = is_mergeable(path) && path.session.kind != rsvp::Session::Kind::lsp;
    if (changes_kind || is_unmergeable) return context.error(rsvp::ErrorCode::conflicting_style);
    return context.validate_path(path);
  }

  void on(rsvp::Path& path, NeighbourId from) {
    // It is a neighbour that has no Hellos any more, and yet is there.
    if (!context.is_reachable(from)) on_hello_state(from, true);
    if (const auto error = validate_path(path, from)) {
      const rsvp::PathTear tear = rsvp::tear_of(path);
      context.send(from, rsvp::PathErr{path.session, *error, path.generation, tear.senders});
      if (!holds(name_of(path))) context.speaker.forget(from, tear);
      return;
    }
    is_mergeable(path) ? merged.on_path(std::move(path), from) : unmerged.on_path(path, from);
  }

  [[nodiscard]] bool holds(const LspName& name) const {
    return unmerged.find(name) != nullptr || merged.find(name) != nullptr;
  }

  void on(const rsvp::PathTear& tear, NeighbourId from) {
    if (tear.senders.empty()) return;
    const std::optional<rsvp::Ends> ends = ends_of(name_of(tear));
    unmerged.on_path_tear(tear, from);
    const LspName owner = merged.on_path_tear(tear, from).value_or(name_of(tear));
    if (!tear.generation) return;
    context.teardowns.confirm_when_finished(owner, {from, name_of(tear)});
    if (ends && !context.interface_of(from)) hose_notify.on_teardown_started(owner, ends->vpn);
  }

  [[nodiscard]] std::optional<rsvp::Ends> ends_of(const LspName& name) const {
    if (const Lsp* lsp = unmerged.find(name)) return lsp->second.ends;
    const rsvp::Path* path = merged.find(name);
    return path == nullptr ? std::nullopt : path->ends;
  }

  void on(const rsvp::PathErr& error, NeighbourId from) {
    if (error.senders.empty()) return;
    if (extensions::confirms_teardown(error)) {
      return context.teardowns.stop_awaiting({from, name_of(error)});
    }
    unmerged.on_path_err(error, from);
    merged.on_path_err(error, from);
  }

  void on(const rsvp::Resv& resv, NeighbourId from) {
    const auto refuse = [&](rsvp::ErrorCode code, const rsvp::Flow& flow,
                            const rsvp::Traffic& spec) {
      context.send(
          from,
          rsvp::ResvErr{resv.session, {}, context.error(code), resv.style, {{spec, flow.filter}}});
    };
    const rsvp::Traffic* flowspec = &*resv.flows.front().flowspec;
    if (!is_known(resv.style)) {
      return refuse(rsvp::ErrorCode::unknown_style, resv.flows.front(), *flowspec);
    }
    if (merged.on_resv(resv, from)) return;
    bool answers_any = false;
    for (const rsvp::Flow& flow : resv.flows) {
      if (flow.flowspec) flowspec = &*flow.flowspec;
      if (flow.filter && unmerged.on_resv_flow(resv, flow, *flowspec, from)) {
        answers_any = true;
      } else if (!flow.filter || !context.teardowns.awaits({from, {resv.session, *flow.filter}})) {
        refuse(rsvp::ErrorCode::no_path, flow, *flowspec);
      }
    }
    if (!answers_any) context.speaker.forget(from, rsvp::tear_of(resv));
  }

  void on(const rsvp::ResvTear& tear, NeighbourId from) {
    unmerged.on_resv_tear(tear, from);
    merged.on_resv_tear(tear, from);
  }

  void on(rsvp::ResvErr& error, NeighbourId from) {
    error.hop = {};
    forward_downstream(error, from);
  }

  void on(const rsvp::ResvConf& confirmation, NeighbourId from) {
    if (!context.interfaces.is_own(confirmation.confirm)) forward_downstream(confirmation, from);
  }

  // RFC 2205, 3.1.8 and 3.1.9: toward the receivers whose reservations it is about.
  void forward_downstream(const auto& message, NeighbourId from) {
    if (message.flows.empty() || !message.flows.front().filter) return;
    const rsvp::Flow& flow = message.flows.front();
    for (const NeighbourId to : unmerged.downstream_of(message.session, flow, from)) {
      context.send(to, message);
    }
    if (const auto to = merged.downstream_of({message.session, *flow.filter}, from)) {
      context.send(*to, message);
    }
  }

  void on(const rsvp::HoseNotify& notify, NeighbourId from) { hose_notify.on_notify(notify, from); }

  // A router that restarts has lost its forwarding state too, and rebuilds from upstream.
  void on(const rsvp::RecoveryPath&, NeighbourId) {}
  void on(const rsvp::Notify&, NeighbourId) {}
};

Summary& Summary::operator+=(const Summary& other) {
  path_states += other.path_states;
  resv_states += other.resv_states;
  labels += other.labels;
  hoses += other.hoses;
  return *this;
}

Router::Router(Config config) : core_(std::make_unique<Core>(std::move(config))) {}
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
  if (!interface.exists || std::exchange(interface.has_carrier, up) == up) return;
  interface.has_hellos = true;
  context.now = now;
  context.speaker.set_link(interface.neighbour, up);
  core_->on_links_changed();
}

void Router::set_component(InterfaceId interface, ComponentId component, bool up, Time now) {
  RouterContext& context = core_->context;
  const auto lane = context.interfaces.find(interface, component);
  if (!lane || std::exchange(context.interfaces[*lane].is_up, up) == up) return;
  context.now = now;
  core_->on_links_changed();
}

void Router::rewire(Config config, Time now) {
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

void Router::greet(const IpAddress& agent) {
  core_->context.speaker.add({.address = agent});
}

void Router::hand_up(const CeDatagram& ce_datagram) {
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
    for (const auto& [id, hose] : state.hoses)
      table.hoses.push_back({vpn, id, hose.sizes, hose.role});
  }
  keep_latest_pushes(table.pushes);
  std::ranges::sort(table.swaps, {}, &Swap::in);
  std::ranges::sort(table.pops, {}, &Pop::in);
  std::ranges::stable_sort(table.hoses, {}, &AttachedHose::vpn);
  return table;
}

std::uint64_t Router::revision() const {
  // With the boot in it, a router that has restarted is not taken for unchanged.
  return (core_->context.config.session.boot << 32U) + core_->context.revision;
}

const session::Counters& Router::counters() const {
  return core_->context.speaker.counters();
}

bool Router::is_quiet() const {
  const RouterContext& context = core_->context;
  if (core_->unmerged.holds_resvs() || context.teardowns.next_wake() != session::never)
    return false;
  for (const InterfaceId id : context.interfaces.ids()) {
    const Interface& interface = context.interfaces[id];
    if (interface.is_up() && context.speaker.backlog(interface.neighbour) > 0) return false;
  }
  return true;
}

}  // namespace hydrant::router
