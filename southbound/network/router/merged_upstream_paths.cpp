// Decides which received Paths merge with each other, and handles their PathTear and PathErr
// (Yasukawa, 3.3.1 and 3.7).
#include <algorithm>
#include <set>

#include "southbound/network/router/merged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::ErrorSpec;
using rsvp::Path;
using rsvp::Sender;

bool lists(const auto& message, const Sender& sender) {
  return std::ranges::count(message.senders, sender, &rsvp::SenderDescriptor::sender) > 0;
}

// Returns the Path's VPN and destination hose, which all the senders to one site have in common.
std::optional<rsvp::LspEnds> receiving_end_of(const Path& path) {
  if (!path.ends) return std::nullopt;
  return rsvp::LspEnds{.vpn = path.ends->vpn, .destination = path.ends->destination};
}

}  // namespace

void MergedLsps::on_path(Path path, NeighbourId from) {
  const auto [entry, is_new] = upstream_paths_.try_emplace(extensions::name_of(path));
  UpstreamPath& upstream = entry->second;
  // Ignore a Path of an older generation. Only the head-end can make this check, because further
  // downstream a merged Path has a separate generation for each sender.
  if (upstream.is_head_end && path.generation < upstream.path.generation) return;
  if (!is_new && upstream.previous_hop != from) {
    context_.speaker.forget(upstream.previous_hop, rsvp::tear_of(upstream.path));
    upstream.is_answered = false;
  }
  if (upstream.is_head_end && path.generation && path.generation == upstream.path.generation) {
    context_.force_next_resv(from, entry->first, 0);
  }
  // A sender that the new Path no longer lists is torn down. If that sender had a generation, its
  // removal is confirmed to the previous hop, just as a PathTear would be.
  for (std::size_t i = 0; i < upstream.path.senders.size(); ++i) {
    const LspName name{path.session, upstream.path.senders[i].sender};
    if (lists(path, name.sender) || request_of(upstream.path, i).generation == no_generation) {
      continue;
    }
    context_.teardowns.confirm_when_finished(upstream.lsp ? upstream.lsp->name : name,
                                             {from, name});
  }
  if (upstream.path.ends && upstream.path.ends != path.ends) {
    context_.head_ends.remove(upstream.path.ends->vpn, entry->first);
  }
  upstream.path = std::move(path);
  upstream.previous_hop = from;
  upstream.is_head_end = context_.interfaces.is_own(entry->first.sender.address);
  assign_to_lsp(upstream);
}

// Routes a Path and puts it in a merged LSP. The Path stays in its present LSP if the two are still
// compatible. A Path that cannot be routed leaves its LSP, and an error goes to the previous hop.
void MergedLsps::assign_to_lsp(UpstreamPath& upstream) {
  const Path& path = upstream.path;
  if (upstream.is_head_end && path.ends && path.generation) {
    context_.head_ends.set(path.ends->vpn, extensions::name_of(path),
                           {upstream.previous_hop, *path.generation});
  }
  auto next_hop = next_hop_of(upstream);
  if (!next_hop) {
    detach(upstream);
    send_path_err(upstream, next_hop.error(), [](const Sender&) { return true; });
    if (upstream.is_answered) {
      upstream.is_answered = false;
      context_.send(upstream.previous_hop,
                    rsvp::ResvTear{.session = path.session,
                                   .hop = {.handle = path.hop.handle},
                                   .style = *path.style,
                                   .flows = {{.filter = path.senders[0].sender}}});
    }
    return;
  }
  if (upstream.lsp == nullptr || !can_merge(*upstream.lsp, upstream, *next_hop)) {
    detach(upstream);
    upstream.lsp = &find_or_create_lsp(upstream, std::move(*next_hop));
    upstream.lsp->upstream_paths.push_back(&upstream);
  }
  mark_dirty(*upstream.lsp);
}

tl::expected<NextHop, ErrorSpec> MergedLsps::next_hop_of(const UpstreamPath& upstream) const {
  const Path& path = upstream.path;
  if (upstream.is_head_end && path.ends) {
    const auto unknown = context_.hoses.check_source(path.ends->vpn, path.ends->source);
    if (unknown) return tl::unexpected(context_.error(*unknown));
  }
  auto next_hop = select_next_hop(context_.config, context_.interfaces,
                                  {path.session.destination, path.route}, false);
  if (!next_hop) return tl::unexpected(context_.routing_problem(next_hop.error()));
  if (!next_hop->interface) return std::move(*next_hop);
  // All senders share the outgoing label, so one sender's route may not prescribe it.
  if (next_hop->downstream.label) {
    return tl::unexpected(context_.routing_problem(rsvp::error_value::bad_explicit_route));
  }
  const LaneIndex lane = next_hop->downstream.lane.value_or(
      context_.interfaces.choose_lane(*next_hop->interface, {}, {}));
  if (!context_.interfaces.is_up(lane)) {
    return tl::unexpected(context_.dead_lane_error(lane, path.ends.has_value()));
  }
  return std::move(*next_hop);
}

// Checks the conditions for merging in Yasukawa, 3.3.1.
bool MergedLsps::can_merge(const MergedLsp& lsp, const UpstreamPath& upstream,
                           const NextHop& next_hop) const {
  const Path& path = upstream.path;
  if (lsp.style != path.style || lsp.ends != receiving_end_of(path)) return false;
  if (lsp.lane.has_value() != next_hop.interface.has_value()) return false;
  if (lsp.lane) {
    const bool allows_any_link = path.route.empty() || next_hop.remaining_route.empty() ||
                                 next_hop.remaining_route.front().loose;
    const bool leaves_as_asked =
        allows_any_link || context_.interfaces[*lsp.lane].interface == next_hop.interface;
    if (!leaves_as_asked || !context_.interfaces.is_up(*lsp.lane) ||
        next_hop.downstream.lane.value_or(*lsp.lane) != *lsp.lane ||
        !satisfies(lsp.route, next_hop.remaining_route)) {
      return false;
    }
  }
  return std::ranges::all_of(lsp.upstream_paths, [&](const UpstreamPath* other) {
    if (other == &upstream) return true;
    if (!context_.config.merges) return false;
    if (other->path.passed_on != path.passed_on) return false;
    if (other->path.label_request != path.label_request) return false;
    if (other->path.session == path.session) return true;
    // The merged Path has a single tunnel ID. If two tunnels had the same sender, downstream
    // routers could not tell them apart, so local policy keeps them separate.
    const auto is_in_other = [&](const auto& sender) { return lists(other->path, sender.sender); };
    return std::ranges::none_of(path.senders, is_in_other);
  });
}

// Returns the oldest merged LSP that the Path can join, or else a new one.
MergedLsps::MergedLsp& MergedLsps::find_or_create_lsp(const UpstreamPath& upstream,
                                                      NextHop next_hop) {
  const Path& path = upstream.path;
  auto& candidates = lsps_by_key_[{path.session.destination, path.session.extended_tunnel_id}];
  for (MergedLsp* lsp : candidates) {
    if (!lsp->upstream_paths.empty() && can_merge(*lsp, upstream, next_hop)) return *lsp;
  }
  ++last_serial_;
  const LspName name{path.session, {.vpn = VpnId(last_serial_)}};
  MergedLsp& lsp = lsps_[name];
  lsp.name = name;
  lsp.style = *path.style;
  lsp.ends = receiving_end_of(path);
  lsp.route = std::move(next_hop.remaining_route);
  if (next_hop.interface) {
    const rsvp::SenderDescriptor& first = path.senders.front();
    lsp.lane = next_hop.downstream.lane.value_or(context_.interfaces.choose_lane(
        *next_hop.interface, group_of(lsp, first.sender), first.tspec->bandwidth()));
  }
  candidates.push_back(&lsp);
  return lsp;
}

void MergedLsps::detach(UpstreamPath& upstream) {
  MergedLsp* lsp = std::exchange(upstream.lsp, nullptr);
  if (lsp == nullptr) return;
  std::erase(lsp->upstream_paths, &upstream);
  mark_dirty(*lsp);
}

void MergedLsps::remove(UpstreamPath& upstream) {
  const LspName name = extensions::name_of(upstream.path);
  detach(upstream);
  if (upstream.path.ends) context_.head_ends.remove(upstream.path.ends->vpn, name);
  upstream_paths_.erase(name);
}

std::optional<LspName> MergedLsps::on_path_tear(const rsvp::PathTear& tear, NeighbourId from) {
  const auto found = upstream_paths_.find(extensions::name_of(tear));
  if (found == upstream_paths_.end()) return std::nullopt;
  UpstreamPath& upstream = found->second;
  if (upstream.previous_hop != from) {
    // At the head-end, an agent may tear down what another agent has signalled.
    const bool is_successor = upstream.is_head_end && context_.may_be_agent(from) &&
                              tear.generation && tear.generation >= upstream.path.generation;
    if (!is_successor) return std::nullopt;
    context_.speaker.forget(upstream.previous_hop, tear);
  }
  const auto owner = upstream.lsp ? std::optional(upstream.lsp->name) : std::nullopt;
  remove(upstream);
  return owner;
}

// Forwards a PathErr to every sender that is merged into the failed LSP, with two exceptions. An
// error with a generation goes only to the senders that it lists and that are at that generation.
// An error that has no generation and refuses bandwidth goes only to the senders whose latest
// request is not yet reserved.
void MergedLsps::on_path_err(const rsvp::PathErr& error, NeighbourId from) {
  const auto candidates =
      lsps_by_key_.find({error.session.destination, error.session.extended_tunnel_id});
  if (candidates == lsps_by_key_.end()) return;
  const Sender& first = error.senders.front().sender;
  const bool is_refusal = error.error.code == rsvp::ErrorCode::admission_control ||
                          error.error.code == rsvp::ErrorCode::insufficient_resources;
  for (MergedLsp* lsp : candidates->second) {
    if (!lsp->lane || downstream_lsp(*lsp, first) !=
                          TeardownTracker::NeighbourLsp{from, {error.session, first}}) {
      continue;
    }
    std::set<Sender> affected;
    for (DownstreamPath& downstream : lsp->downstream_paths) {
      if (downstream.name != first && std::ranges::count(downstream.senders, first) == 0) continue;
      downstream.is_answered = true;
      for (const Sender& sender : downstream.senders) {
        const SenderState& state = lsp->senders.at(sender);
        const bool is_affected =
            error.generation ? state.request.generation == error.generation && lists(error, sender)
                             : !is_refusal || !state.is_satisfied();
        if (is_affected) affected.insert(sender);
      }
    }
    ErrorSpec onward = error.error;
    onward.flags &= ~ErrorSpec::path_state_removed;
    for (const UpstreamPath* upstream : lsp->upstream_paths) {
      send_path_err(*upstream, onward,
                    [&](const Sender& sender) { return affected.contains(sender); });
    }
    mark_dirty(*lsp);
  }
}

// Reports an error to the affected senders of one upstream Path. A PathErr carries only one
// generation, so a separate PathErr is sent for each generation.
void MergedLsps::send_path_err(const UpstreamPath& upstream, const ErrorSpec& error,
                               const SenderPredicate& is_affected) {
  const Path& path = upstream.path;
  std::map<Generation, std::vector<rsvp::SenderDescriptor>> by_generation;
  for (std::size_t i = 0; i < path.senders.size(); ++i) {
    if (!is_affected(path.senders[i].sender)) continue;
    by_generation[request_of(path, i).generation].push_back(
        {.sender = path.senders[i].sender, .tspec = path.senders[i].tspec});
  }
  for (auto& [generation, senders] : by_generation) {
    context_.send_error_upstream(
        upstream.previous_hop,
        {path.session, error, extensions::optional_generation(generation), std::move(senders)},
        upstream.is_head_end ? path.ends : std::nullopt);
  }
}

std::optional<NeighbourId> MergedLsps::downstream_of(const LspName& name, NeighbourId from) const {
  const auto found = upstream_paths_.find(name);
  if (found == upstream_paths_.end() || found->second.previous_hop != from) return std::nullopt;
  const MergedLsp* lsp = found->second.lsp;
  if (lsp == nullptr || !lsp->lane) return std::nullopt;
  return context_.interfaces.neighbour_on(*lsp->lane);
}

}  // namespace hydrant::router
