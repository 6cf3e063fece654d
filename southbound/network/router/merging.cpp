// Which LSPs merge, and which stay apart: Yasukawa, 3.3.1 and 3.7.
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

// All that send to one site have the same.
std::optional<rsvp::Ends> sink_of(const Path& path) {
  if (!path.ends) return std::nullopt;
  return rsvp::Ends{.vpn = path.ends->vpn, .destination = path.ends->destination};
}

}  // namespace

const Path* Merges::find(const LspName& name) const {
  const auto found = members_.find(name);
  return found == members_.end() ? nullptr : &found->second.path;
}

// Without the private object, the senders of one SE TSpec are taken to have equal parts of it.
rsvp::MergedSender Merges::request_of(const Path& path, std::size_t sender) {
  if (path.merged.size() == path.senders.size()) return path.merged[sender];
  const auto& own = path.senders[sender].tspec;
  const Generation generation = path.generation.value_or(no_generation);
  if (path.style != rsvp::Style::shared_explicit) {
    return {.rate = own ? own->bandwidth() : Bandwidth(), .generation = generation};
  }
  const std::int64_t total = path.senders.front().tspec->bandwidth().kbps();
  const std::int64_t part = total / std::ssize(path.senders);
  const std::int64_t rest = sender == 0 ? total % std::ssize(path.senders) : 0;
  return {.rate = Bandwidth::from_kbps(part + rest), .generation = generation};
}

void Merges::on_path(Path path, NeighbourId from) {
  const auto [entry, is_new] = members_.try_emplace(extensions::name_of(path));
  Member& member = entry->second;
  if (member.is_head_end && path.generation < member.path.generation) return;
  if (!is_new && member.upstream != from) {
    context_.speaker.forget(member.upstream, rsvp::tear_of(member.path));
    member.is_answered = false;
  }
  if (member.is_head_end && path.generation && path.generation == member.path.generation) {
    context_.answer_anew(from, entry->first, 0);
  }
  // A sender that the Path no longer lists is torn down, and that too is confirmed.
  for (std::size_t i = 0; i < member.path.senders.size(); ++i) {
    const LspName name{path.session, member.path.senders[i].sender};
    if (lists(path, name.sender) || request_of(member.path, i).generation == no_generation)
      continue;
    context_.teardowns.owe(member.merge ? member.merge->name : name, {from, name});
  }
  if (member.path.ends && member.path.ends != path.ends) {
    context_.head_ends.remove(member.path.ends->vpn, entry->first);
  }
  member.path = std::move(path);
  member.upstream = from;
  member.is_head_end = context_.ports.is_own(entry->first.sender.address);
  place(member);
}

void Merges::place(Member& member) {
  const Path& path = member.path;
  if (member.is_head_end && path.ends && path.generation) {
    context_.head_ends.set(path.ends->vpn, extensions::name_of(path),
                           {member.upstream, *path.generation});
  }
  auto step = step_of(member);
  if (!step) {
    leave(member);
    send_error(member, step.error(), [](const Sender&) { return true; });
    if (std::exchange(member.is_answered, false)) {
      context_.send(member.upstream, rsvp::ResvTear{.session = path.session,
                                                    .hop = {.handle = path.hop.handle},
                                                    .style = *path.style,
                                                    .flows = {{.filter = path.senders[0].sender}}});
    }
    return;
  }
  if (member.merge == nullptr || !can_take(*member.merge, member, *step)) {
    leave(member);
    member.merge = &merge_for(member, std::move(*step));
    member.merge->members.push_back(&member);
  }
  touch(*member.merge);
}

tl::expected<Step, ErrorSpec> Merges::step_of(const Member& member) const {
  const Path& path = member.path;
  if (member.is_head_end && path.ends) {
    const auto unknown = context_.hoses.check_source(path.ends->vpn, path.ends->source);
    if (unknown) return tl::unexpected(context_.error(*unknown));
  }
  auto step =
      next_step(context_.config, context_.ports, {path.session.destination, path.route}, false);
  if (!step) return tl::unexpected(context_.routing_problem(step.error()));
  if (!step->port) return std::move(*step);
  // The label downstream is the whole merge's, and not for one sender to choose.
  if (step->downstream.label) {
    return tl::unexpected(context_.routing_problem(rsvp::error_value::bad_explicit_route));
  }
  const LaneIndex lane = step->downstream.lane.value_or(context_.ports.choose(*step->port, {}, {}));
  if (!context_.ports.is_up(lane)) {
    return tl::unexpected(context_.lane_is_dead(lane, path.ends.has_value()));
  }
  return std::move(*step);
}

bool Merges::can_take(const Merge& merge, const Member& member, const Step& step) const {
  const Path& path = member.path;
  if (merge.style != path.style || merge.ends != sink_of(path)) return false;
  if (merge.lane.has_value() != step.port.has_value()) return false;
  if (merge.lane) {
    const bool link_is_open =
        path.route.empty() || step.onward.empty() || step.onward.front().loose;
    const bool leaves_as_asked = link_is_open || context_.ports[*merge.lane].interface == step.port;
    if (!leaves_as_asked || !context_.ports.is_up(*merge.lane) ||
        step.downstream.lane.value_or(*merge.lane) != *merge.lane ||
        !satisfies(merge.route, step.onward)) {
      return false;
    }
  }
  // Local policy. Downstream, all have one tunnel ID, so two of one name could not be told apart.
  return std::ranges::all_of(merge.members, [&](const Member* other) {
    if (other == &member) return true;
    const auto is_there = [&](const auto& sender) { return lists(other->path, sender.sender); };
    return context_.config.merges && other->path.passed_on == path.passed_on &&
           other->path.label_request == path.label_request &&
           (other->path.session == path.session || std::ranges::none_of(path.senders, is_there));
  });
}

// Of several that would do, it takes the oldest.
Merges::Merge& Merges::merge_for(const Member& member, Step step) {
  const Path& path = member.path;
  auto& candidates = sinks_[{path.session.destination, path.session.extended_tunnel_id}];
  for (Merge* merge : candidates) {
    if (!merge->members.empty() && can_take(*merge, member, step)) return *merge;
  }
  const LspName name{path.session, {.vpn = VpnId(++last_serial_)}};
  Merge& merge = merges_[name];
  merge.name = name;
  merge.style = *path.style;
  merge.ends = sink_of(path);
  merge.route = std::move(step.onward);
  if (step.port) {
    const rsvp::SenderDescriptor& first = path.senders.front();
    merge.lane = step.downstream.lane.value_or(
        context_.ports.choose(*step.port, group_of(merge, first.sender), first.tspec->bandwidth()));
  }
  candidates.push_back(&merge);
  return merge;
}

void Merges::leave(Member& member) {
  Merge* merge = std::exchange(member.merge, nullptr);
  if (merge == nullptr) return;
  std::erase(merge->members, &member);
  touch(*merge);
}

void Merges::remove(Member& member) {
  const LspName name = extensions::name_of(member.path);
  leave(member);
  if (member.path.ends) context_.head_ends.remove(member.path.ends->vpn, name);
  members_.erase(name);
}

std::optional<LspName> Merges::on_path_tear(const rsvp::PathTear& tear, NeighbourId from) {
  const auto found = members_.find(extensions::name_of(tear));
  if (found == members_.end()) return std::nullopt;
  Member& member = found->second;
  if (member.upstream != from) {
    const bool is_successor = member.is_head_end && context_.may_be_agent(from) &&
                              tear.generation && tear.generation >= member.path.generation;
    if (!is_successor) return std::nullopt;
    context_.speaker.forget(member.upstream, tear);
  }
  const auto owner = member.merge ? std::optional(member.merge->name) : std::nullopt;
  remove(member);
  return owner;
}

// An error goes to every sender that is merged into the failed LSP. But a refusal of bandwidth
// leaves alone those that have theirs, and an error with a generation says whom it is for.
void Merges::on_path_err(const rsvp::PathErr& error, NeighbourId from) {
  const auto sink = sinks_.find({error.session.destination, error.session.extended_tunnel_id});
  if (sink == sinks_.end()) return;
  const Sender& first = error.senders.front().sender;
  const bool is_refusal = error.error.code == rsvp::ErrorCode::admission_control ||
                          error.error.code == rsvp::ErrorCode::insufficient_resources;
  for (Merge* merge : sink->second) {
    if (!merge->lane || party_of(*merge, first) != Teardowns::Party{from, {error.session, first}}) {
      continue;
    }
    std::set<Sender> affected;
    for (Trunk& trunk : merge->trunks) {
      if (trunk.name != first && std::ranges::count(trunk.senders, first) == 0) continue;
      trunk.is_answered = true;
      for (const Sender& sender : trunk.senders) {
        const Source& source = merge->sources.at(sender);
        const bool is_meant =
            error.generation ? source.request.generation == error.generation && lists(error, sender)
                             : !is_refusal || !source.is_satisfied();
        if (is_meant) affected.insert(sender);
      }
    }
    ErrorSpec onward = error.error;
    onward.flags &= ~ErrorSpec::path_state_removed;
    for (const Member* member : merge->members) {
      send_error(*member, onward, [&](const Sender& sender) { return affected.contains(sender); });
    }
    touch(*merge);
  }
}

void Merges::send_error(const Member& member, const ErrorSpec& error, const Filter& is_affected) {
  const Path& path = member.path;
  std::map<Generation, std::vector<rsvp::SenderDescriptor>> by_generation;
  for (std::size_t i = 0; i < path.senders.size(); ++i) {
    if (!is_affected(path.senders[i].sender)) continue;
    by_generation[request_of(path, i).generation].push_back(
        {.sender = path.senders[i].sender, .tspec = path.senders[i].tspec});
  }
  for (auto& [generation, senders] : by_generation) {
    context_.send_upstream(
        member.upstream, {path.session, error, extensions::if_any(generation), std::move(senders)},
        member.is_head_end ? path.ends : std::nullopt);
  }
}

std::optional<NeighbourId> Merges::downstream_of(const LspName& name, NeighbourId from) const {
  const auto found = members_.find(name);
  if (found == members_.end() || found->second.upstream != from) return std::nullopt;
  const Merge* merge = found->second.merge;
  if (merge == nullptr || !merge->lane) return std::nullopt;
  return context_.ports.neighbour_on(*merge->lane);
}

void Merges::on_links_changed() {
  for (auto next = members_.begin(); next != members_.end();) {
    Member& member = next++->second;
    const Merge* merge = member.merge;
    if (!context_.is_reachable(member.upstream)) {
      context_.speaker.forget(member.upstream, rsvp::tear_of(member.path));
      remove(member);
    } else if (merge == nullptr || (merge->lane && !context_.ports.is_up(*merge->lane))) {
      place(member);
    }
  }
  flush();  // the link may be back before the next
}

void Merges::on_hoses_changed(const std::unordered_set<VpnId>& vpns) {
  for (auto& [name, member] : members_) {
    if (member.path.ends && vpns.contains(member.path.ends->vpn)) place(member);
  }
}

void Merges::on_teardown_finished(const LspName& owner) {
  const auto found = merges_.find(owner);
  if (found != merges_.end() && !found->second.retired.empty()) touch(found->second);
}

void Merges::touch(Merge& merge) {
  if (!std::exchange(merge.is_dirty, true)) dirty_.push_back(merge.name);
}

void Merges::erase(Merge& merge) {
  const rsvp::Session& session = merge.name.session;
  const auto sink = sinks_.find({session.destination, session.extended_tunnel_id});
  std::erase(sink->second, &merge);
  if (sink->second.empty()) sinks_.erase(sink);
  merges_.erase(merges_.find(merge.name));
}

}  // namespace hydrant::router
