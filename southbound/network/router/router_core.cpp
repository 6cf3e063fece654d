#include "southbound/network/router/router_core.hpp"

#include "southbound/rsvp/extensions/teardown_confirmation.hpp"

namespace hydrant::router {
namespace {

using extensions::name_of;
using session::Event;

// Returns whether `MergedLsps` handles this Path: it either is merged already or allows merging. A
// merged LSP is unidirectional and has one label for all senders, so a Path that is bidirectional
// or has a LABEL_SET is not merged.
bool is_mergeable(const rsvp::Path& path) {
  if (path.senders.size() > 1) return true;
  return extensions::allows_merging(path) && path.session.kind == rsvp::Session::Kind::lsp &&
         path.label_request && path.label_set.empty() && !path.senders.front().upstream_label;
}

bool is_known(rsvp::Style style) {
  using rsvp::Style;
  return style == Style::wildcard_filter || style == Style::fixed_filter ||
         style == Style::shared_explicit;
}

}  // namespace

RouterCore::RouterCore(Config config) : context(std::move(config)) {}

rsvp::Path RouterCore::stored_path(const LspName& name) const {
  const Lsp* lsp = unmerged.find(name);
  return lsp != nullptr ? path_of(*lsp) : *merged.find(name);
}

void RouterCore::handle(std::vector<Event> events) {
  for (Event& event : events) {
    switch (event.kind) {
      // When a Path or a Resv times out, the speaker's event holds the tear that would remove it.
      case Event::Kind::expired:
        if (is_kept_for_agent(*event.message)) break;
        [[fallthrough]];
      case Event::Kind::message:
        std::visit([&](auto& message) { this->on_message(message, event.from); }, *event.message);
        break;
      case Event::Kind::up:
      case Event::Kind::down:
        on_hello_state(event.from, event.kind == Event::Kind::up);
        break;
      case Event::Kind::restarted:
        // The neighbour has lost its state, so it will not confirm any pending PathTear.
        context.teardowns.stop_awaiting(event.from);
        break;
    }
  }
}

void RouterCore::on_links_changed() {
  for (const InterfaceId id : context.interfaces.ids()) {
    const Interface& interface = context.interfaces[id];
    if (!interface.is_up()) context.teardowns.stop_awaiting(interface.neighbour);
  }
  state_sync.on_links_changed();
  unmerged.on_links_changed();
  merged.on_links_changed();
}

void RouterCore::finish_turn() {
  if (const auto vpns = context.hoses.take_vpns_to_retry(); !vpns.empty()) {
    unmerged.on_hoses_changed(vpns);
    merged.on_hoses_changed(vpns);
  }
  // Flush the merged LSPs first, because they may send PathTears that the confirmations below must
  // then wait for.
  merged.flush();
  for (const auto& [owner, to_confirm] : context.teardowns.take_finished(context.now)) {
    for (const auto& [neighbour, lsp] : to_confirm) {
      context.send(neighbour, extensions::teardown_confirmation(lsp, context.router_id()));
    }
    state_sync.on_teardown_finished(owner);
    unmerged.on_teardown_finished(owner);
    merged.on_teardown_finished(owner);
  }
  unmerged.flush();
  state_sync.flush();
  hose_notify.flush();
}

// Returns whether an expiry concerns a Path that an agent has set up at this head-end. Such a Path
// never times out, even if the agent did not ask for graceful restart in its Hellos, because losing
// an agent must not take a VPN down.
bool RouterCore::is_kept_for_agent(const rsvp::Message& message) const {
  const auto* tear = std::get_if<rsvp::PathTear>(&message);
  if (tear == nullptr || !context.interfaces.is_own(name_of(*tear).sender.address)) return false;
  if (const Lsp* lsp = unmerged.find(name_of(*tear))) {
    return lsp->second.generation != no_generation;
  }
  const rsvp::Path* path = merged.find(name_of(*tear));
  return path != nullptr && path->generation;
}

void RouterCore::on_hello_state(NeighbourId neighbour, bool has_hellos) {
  const auto interface = context.interface_of(neighbour);
  if (!interface || context.interfaces[*interface].has_hellos == has_hellos) return;
  context.interfaces[*interface].has_hellos = has_hellos;
  on_links_changed();
}

std::optional<rsvp::ErrorSpec> RouterCore::validate_path(const rsvp::Path& path,
                                                         NeighbourId from) const {
  if (context.is_from_ce(path, from)) return context.error(rsvp::ErrorCode::policy_control);
  if (path.style && !is_known(*path.style)) return context.error(rsvp::ErrorCode::unknown_style);
  // An existing LSP cannot change from merged to unmerged, or back.
  const bool changes_kind = is_mergeable(path) ? unmerged.find(name_of(path)) != nullptr
                                               : merged.find(name_of(path)) != nullptr;
  const bool is_unmergeable = is_mergeable(path) && path.session.kind != rsvp::Session::Kind::lsp;
  if (changes_kind || is_unmergeable) return context.error(rsvp::ErrorCode::conflicting_style);
  return context.validate_path(path);
}

void RouterCore::on_message(rsvp::Path& path, NeighbourId from) {
  // A Path proves that the neighbour is alive, even if it has stopped sending Hellos.
  if (!context.is_reachable(from)) on_hello_state(from, true);
  if (const auto error = validate_path(path, from)) {
    const rsvp::PathTear tear = rsvp::tear_of(path);
    context.send(from, rsvp::PathErr{path.session, *error, path.generation, tear.senders});
    if (!holds(name_of(path))) context.speaker.forget(from, tear);
    return;
  }
  if (is_mergeable(path)) {
    merged.on_path(std::move(path), from);
  } else {
    unmerged.on_path(path, from);
  }
}

bool RouterCore::holds(const LspName& name) const {
  return unmerged.find(name) != nullptr || merged.find(name) != nullptr;
}

void RouterCore::on_message(const rsvp::PathTear& tear, NeighbourId from) {
  if (tear.senders.empty()) return;
  const std::optional<rsvp::LspEnds> ends = ends_of(name_of(tear));
  unmerged.on_path_tear(tear, from);
  const LspName owner = merged.on_path_tear(tear, from).value_or(name_of(tear));
  // A PathTear with a generation is always confirmed, even if the router held no state for it.
  if (!tear.generation) return;
  context.teardowns.confirm_when_finished(owner, {from, name_of(tear)});
  if (ends && !context.interface_of(from)) state_sync.on_teardown_started(owner, ends->vpn);
}

std::optional<rsvp::LspEnds> RouterCore::ends_of(const LspName& name) const {
  if (const Lsp* lsp = unmerged.find(name)) return lsp->second.ends;
  const rsvp::Path* path = merged.find(name);
  return path == nullptr ? std::nullopt : path->ends;
}

void RouterCore::on_message(const rsvp::PathErr& error, NeighbourId from) {
  if (error.senders.empty()) return;
  if (extensions::confirms_teardown(error)) {
    context.teardowns.stop_awaiting({from, name_of(error)});
    return;
  }
  unmerged.on_path_err(error, from);
  merged.on_path_err(error, from);
}

void RouterCore::on_message(const rsvp::Resv& resv, NeighbourId from) {
  const auto refuse = [&](rsvp::ErrorCode code, const rsvp::Flow& flow, const rsvp::Traffic& spec) {
    context.send(
        from,
        rsvp::ResvErr{resv.session, {}, context.error(code), resv.style, {{spec, flow.filter}}});
  };
  const rsvp::Traffic* flowspec = &*resv.flows.front().flowspec;
  if (!is_known(resv.style)) {
    refuse(rsvp::ErrorCode::unknown_style, resv.flows.front(), *flowspec);
    return;
  }
  if (merged.on_resv(resv, from)) return;
  bool answers_any = false;
  for (const rsvp::Flow& flow : resv.flows) {
    // A flow descriptor without a flowspec uses the previous one.
    if (flow.flowspec) flowspec = &*flow.flowspec;
    if (flow.filter && unmerged.on_resv_flow(resv, flow, *flowspec, from)) {
      answers_any = true;
      continue;
    }
    // A Resv that has crossed this router's PathTear on the link is not an error.
    const bool is_being_torn_down =
        flow.filter && context.teardowns.awaits({from, {resv.session, *flow.filter}});
    if (!is_being_torn_down) refuse(rsvp::ErrorCode::no_path, flow, *flowspec);
  }
  if (!answers_any) context.speaker.forget(from, rsvp::tear_of(resv));
}

void RouterCore::on_message(const rsvp::ResvTear& tear, NeighbourId from) {
  unmerged.on_resv_tear(tear, from);
  merged.on_resv_tear(tear, from);
}

// Forwards a ResvErr or a ResvConf toward the receivers whose reservations it concerns (RFC 2205,
// 3.1.8 and 3.1.9).
void RouterCore::forward_downstream(const auto& message, NeighbourId from) {
  if (message.flows.empty() || !message.flows.front().filter) return;
  const rsvp::Flow& flow = message.flows.front();
  for (const NeighbourId to : unmerged.downstream_of(message.session, flow, from)) {
    context.send(to, message);
  }
  if (const auto to = merged.downstream_of({message.session, *flow.filter}, from)) {
    context.send(*to, message);
  }
}

void RouterCore::on_message(rsvp::ResvErr& error, NeighbourId from) {
  error.hop = {};  // the speaker fills in this router's address
  forward_downstream(error, from);
}

void RouterCore::on_message(const rsvp::ResvConf& confirmation, NeighbourId from) {
  if (!context.interfaces.is_own(confirmation.confirm)) forward_downstream(confirmation, from);
}

void RouterCore::on_message(const rsvp::HoseNotify& notify, NeighbourId from) {
  hose_notify.on_notify(notify, from);
}

}  // namespace hydrant::router
