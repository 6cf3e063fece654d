// Path, PathTear and PathErr of LSPs that are not merged: Byun, 4.3; RFC 4875, 5.2, 7 and 11.
#include <algorithm>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::if_any;
using extensions::SubLspRoute;
using rsvp::ErrorSpec;
using Course = Leaf::Course;
namespace problem = rsvp::error_value;

bool names(const std::vector<rsvp::PathLeaf>& named, const Leaf& leaf) {
  return named.empty() ||
         std::ranges::find(named, leaf.way.egress, &rsvp::PathLeaf::destination) != named.end();
}

bool is_bidirectional(const Lsp& lsp) {
  return lsp.first.session.kind != rsvp::Session::Kind::p2mp &&
         lsp.second.shape->senders.front().upstream_label.has_value();
}

// The LSP's ends, if it enters the network here.
std::optional<rsvp::Ends> entry_of(const Lsp& lsp) {
  return lsp.second.is_head_end ? lsp.second.ends : std::nullopt;
}

// Byun, 5.4, and RFC 3209, 4.7.1.
rsvp::Style style_at_egress(const Lsp& lsp) {
  const auto& attribute = lsp.second.shape->attribute;
  const bool shares = lsp.first.sender.kind == rsvp::Sender::Kind::vpn_specific ||
                      (attribute && (attribute->flags & attribute->shared_explicit) != 0);
  return shares ? rsvp::Style::shared_explicit : rsvp::Style::fixed_filter;
}

}  // namespace

void Trees::Failures::add(Leaf& leaf, const ErrorSpec& error) {
  leaf.has_failed = true;
  auto cause = std::ranges::find(causes_, error, [](const auto& known) { return known.first; });
  if (cause == causes_.end()) cause = causes_.insert(cause, {error, {}});
  cause->second.push_back(leaf.way.egress);
}

bool Trees::leads_to(const Leaf& leaf, NeighbourId neighbour) const {
  return leaf.course == Course::onward && context_.ports.neighbour_on(leaf.lane) == neighbour;
}

std::vector<NeighbourId> Trees::branches_of(const Psb& psb) const {
  std::vector<NeighbourId> neighbours;
  for (const Leaf& leaf : psb.leaves) {
    if (leaf.course != Course::onward) continue;
    const NeighbourId neighbour = context_.ports.neighbour_on(leaf.lane);
    if (std::ranges::count(neighbours, neighbour) == 0) neighbours.push_back(neighbour);
  }
  return neighbours;
}

void Trees::on_path(const rsvp::Path& path, NeighbourId from) {
  const auto ways = extensions::sub_lsp_routes_of(path);
  if (!ways) {
    context_.send(from,
                  rsvp::PathErr{.session = path.session,
                                .error = context_.routing_problem(problem::bad_explicit_route),
                                .generation = path.generation,
                                .senders = rsvp::tear_of(path).senders});
    if (!lsps_.contains(extensions::name_of(path)))
      context_.speaker.forget(from, rsvp::tear_of(path));
    return;
  }
  const auto [lsp, is_new] = lsps_.obtain(extensions::name_of(path));
  // It was overtaken on the way, or comes from an agent that has been replaced.
  if (path.generation.value_or(no_generation) < lsp.second.generation) return;

  const std::vector<NeighbourId> branches_before = branches_of(lsp.second);
  if (!is_new && lsp.second.upstream != from) move_upstream(lsp, from);
  if (lsp.second.is_head_end && path.generation == lsp.second.generation) {
    for (const Leaf& leaf : lsp.second.leaves) {
      if (leaf.is_reserved) context_.answer_anew(from, lsp.first, leaf.piece_out);
    }
  }
  store(lsp, path, from);
  set_leaves(lsp, *ways);
  signal(lsp, branches_before);
}

void Trees::store(Lsp& lsp, const rsvp::Path& path, NeighbourId from) {
  Psb& psb = lsp.second;
  const auto ends = extensions::ends_of(lsp.first, path.ends);
  const bool is_another_lsp =
      psb.shape && (ends != psb.ends || path.label_request != psb.shape->label_request ||
                    path.label_set != psb.shape->label_set);
  if (is_another_lsp) {
    for (Leaf& leaf : psb.leaves) release(lsp, leaf);
    if (psb.ends) context_.head_ends.remove(psb.ends->vpn, lsp.first);
  }
  psb.shape = shapes_.share(shape_of(path));
  psb.recorded = extensions::PackedRoute(path.senders.front().recorded);
  psb.rate = path.senders.front().tspec->bandwidth();
  psb.generation = path.generation.value_or(no_generation);
  psb.ends = ends;
  psb.upstream = from;
  psb.is_head_end = context_.ports.is_own(lsp.first.sender.address);
  psb.is_overdue = false;
  note_at_head_end(lsp, false);
}

void Trees::note_at_head_end(const Lsp& lsp, bool is_up) {
  const Psb& psb = lsp.second;
  if (!psb.is_head_end || !psb.ends || psb.generation == no_generation) return;
  context_.head_ends.set(psb.ends->vpn, lsp.first, {psb.upstream, psb.generation, is_up});
}

// RFC 4875, 5.3 and 7.2.1: what the Path no longer lists is pruned, and what is new is grafted.
void Trees::set_leaves(Lsp& lsp, const std::vector<SubLspRoute>& ways) {
  Leaves& before = lsp.second.leaves;
  Leaves leaves;
  leaves.reserve(ways.size());
  for (const SubLspRoute& way : ways) {
    const auto goes_there = [&way](const Leaf& leaf) { return leaf.way.egress == way.egress; };
    if (std::ranges::any_of(leaves, goes_there)) continue;
    const auto known = std::ranges::find_if(before, goes_there);
    leaves.push_back(known == before.end() ? Leaf() : std::exchange(*known, Leaf()));
    leaves.back().follow(way);
  }
  for (Leaf& pruned : before) release(lsp, pruned);
  before = std::move(leaves);
}

// The route has changed upstream, or another agent has taken over. Nothing changes downstream.
void Trees::move_upstream(Lsp& lsp, NeighbourId to) {
  Psb& psb = lsp.second;
  context_.speaker.forget(psb.upstream, rsvp::tear_of(trunk_of(lsp)));
  for (const Leaf& leaf : psb.leaves) count_inbound(lsp, claim_of(lsp, leaf), std::nullopt);
  psb.upstream = to;
  psb.pieces_sent = 0;
  for (const Leaf& leaf : psb.leaves) count_inbound(lsp, std::nullopt, claim_of(lsp, leaf));
}

// Brings the downstream side in line with the PSB. A failure on one branch leaves the others alone.
void Trees::signal(Lsp& lsp, const std::vector<NeighbourId>& branches_before) {
  Psb& psb = lsp.second;
  std::optional<ErrorSpec> objection =
      reserve_reverse(lsp, is_bidirectional(lsp) ? std::optional(psb.rate) : std::nullopt);
  if (const auto entry = entry_of(lsp)) {
    const auto unknown = context_.hoses.check_source(entry->vpn, entry->source);
    if (unknown) objection = context_.error(*unknown);
  }

  Failures failures;
  const auto block = [&](Leaf& leaf, const ErrorSpec& error) {
    release(lsp, leaf);
    leaf.course = Course::blocked;
    failures.add(leaf, error);
  };
  std::vector<Branch> branches;
  for (Leaf& leaf : psb.leaves) {
    leaf.has_failed = false;
    if (const auto error = objection ? objection : route(lsp, leaf, branches)) block(leaf, *error);
  }
  for (Branch& branch : branches) {
    const NeighbourId neighbour = context_.ports.neighbour_on(branch.lane);
    const auto error = send_path(lsp, std::move(branch));
    for (Leaf& leaf : psb.leaves) {
      if (error && leads_to(leaf, neighbour)) block(leaf, *error);
    }
  }
  for (const NeighbourId neighbour : branches_before) {
    const auto stays = [&](const Leaf& leaf) { return leads_to(leaf, neighbour); };
    if (std::ranges::none_of(psb.leaves, stays))
      send_tear(lsp, neighbour, {.generation = if_any(psb.generation)});
  }
  send_errors(lsp, failures);
  touch(lsp);
}

std::optional<ErrorSpec> Trees::route(Lsp& lsp, Leaf& leaf, std::vector<Branch>& branches) {
  const Ports& ports = context_.ports;
  auto step = next_step(context_.config, ports, leaf.way.unpack(), is_bidirectional(lsp));
  if (!step) return context_.routing_problem(step.error());
  if (!step->port) return end_here(lsp, leaf);

  const auto is_on_port = [&](LaneIndex lane) { return ports[lane].interface == *step->port; };
  auto branch = std::ranges::find_if(branches, is_on_port, &Branch::lane);
  LaneIndex lane;
  if (branch != branches.end()) {
    // One Path names one component, and a label that is asked for is one sub-LSP's.
    lane = step->downstream.lane.value_or(branch->lane);
    if (lane != branch->lane || step->downstream.label || branch->step.downstream.label) {
      return context_.routing_problem(problem::bad_explicit_route);
    }
  } else if (step->downstream.lane) {
    lane = *step->downstream.lane;
  } else if (leaf.course == Course::onward && is_on_port(leaf.lane) && ports.is_up(leaf.lane)) {
    lane = leaf.lane;
  } else {
    lane = ports.choose(*step->port, group_of(lsp), lsp.second.rate);
  }
  for (const LaneIndex used : {lane, step->upstream.lane.value_or(lane)}) {
    if (!ports.is_up(used)) return context_.lane_is_dead(used, lsp.second.ends.has_value());
  }

  if (leaf.course != Course::onward || leaf.lane != lane) release(lsp, leaf);
  leaf.course = Course::onward;
  leaf.lane = lane;
  SubLspRoute onward{leaf.way.egress, std::exchange(step->onward, {})};
  if (branch == branches.end()) branch = branches.insert(branch, {lane, std::move(*step)});
  branch->ways.push_back(std::move(onward));
  return std::nullopt;
}

std::optional<ErrorSpec> Trees::end_here(Lsp& lsp, Leaf& leaf) {
  Psb& psb = lsp.second;
  if (leaf.course != Course::ends_here) release(lsp, leaf);
  leaf.course = Course::ends_here;
  if (std::ranges::none_of(psb.leaves, [](const Leaf& any) { return any.is_reserved; })) {
    psb.style = style_at_egress(lsp);
  }
  if (!psb.ends) return reserve(lsp, leaf, {psb.rate});

  const SiteRole role = psb.shape->role.value_or(SiteRole::hub);
  const auto total = context_.hoses.receive_total(*psb.ends, role, psb.generation);
  if (!total) return context_.error(total.error());
  return *total ? reserve(lsp, leaf, {**total}) : std::nullopt;
}

std::optional<ErrorSpec> Trees::send_path(Lsp& lsp, Branch branch) {
  rsvp::Path path = trunk_of(lsp);
  extensions::set_sub_lsp_routes(path, std::move(branch.ways));
  if (path.route.empty()) path.route_hoses.reset();
  path.label_set.clear();
  if (branch.step.downstream.label) path.label_set.push_back(*branch.step.downstream.label);

  std::optional<LaneIndex> reverse;
  if (is_bidirectional(lsp)) {
    reverse = branch.step.upstream.lane.value_or(branch.lane);
    std::optional<rsvp::Label>& label = lsp.second.extra().reverse_in;
    const auto& wanted = branch.step.upstream.label;
    if (label && wanted && label != wanted) context_.labels.give_back(*std::exchange(label, {}));
    if (!label) label = context_.labels.take({wanted ? &*wanted : nullptr, wanted ? 1U : 0U});
    if (!label) {
      return context_.routing_problem(wanted ? problem::bad_explicit_route
                                             : problem::label_allocation_failure);
    }
    path.senders.front().upstream_label = label;
    ++context_.revision;
  }
  path.hop = context_.hop_for(branch.lane, reverse);
  path.senders.front().recorded = context_.record_departure(path, branch.lane, reverse);

  const NeighbourId to = context_.ports.neighbour_on(branch.lane);
  context_.teardowns.stop_awaiting({to, lsp.first});
  if (!context_.send(to, std::move(path))) return context_.error(rsvp::ErrorCode::system);
  return std::nullopt;
}

// RFC 3473, 3.1: the upstream direction is reserved as the Path passes. No rate ends it.
std::optional<ErrorSpec> Trees::reserve_reverse(Lsp& lsp, std::optional<Bandwidth> rate) {
  Psb& psb = lsp.second;
  if (!rate && !psb.extras) return std::nullopt;
  Extras& extras = psb.extra();
  const SharingGroup group = reverse_group_of(lsp);
  const auto claim = [](Bandwidth size) { return Claim{.send = size, .receive = size}; };
  if (const auto held = std::exchange(extras.reverse_lane, {})) {
    context_.ports[*held].shares.replace(group, claim(extras.reverse_rate), std::nullopt);
  }
  if (!rate && extras.reverse_in) context_.labels.give_back(*std::exchange(extras.reverse_in, {}));
  ++context_.revision;

  const auto port = context_.port_of(psb.upstream);
  if (!rate || !port) return std::nullopt;
  const LaneIndex index = context_.lane_in(*port, psb.shape->hop, true)
                              .value_or(context_.ports.choose(*port, group, *rate));
  Lane& lane = context_.ports[index];
  if (!lane.shares.replace(group, std::nullopt, claim(*rate), lane.config.capacity)) {
    return context_.lane_is_full(index, false);
  }
  extras.reverse_lane = index;
  extras.reverse_rate = *rate;
  return std::nullopt;
}

void Trees::send_tear(const Lsp& lsp, NeighbourId to, const rsvp::PathTear& cause) {
  rsvp::PathTear tear = rsvp::tear_of(trunk_of(lsp));
  tear.hop = {.handle = context_.speaker.neighbour(to).interface.value()};
  tear.generation = cause.generation;
  tear.passed_on = cause.passed_on;
  context_.tear_down(lsp.first, to, std::move(tear));
}

void Trees::send_errors(const Lsp& lsp, const Failures& failures) {
  for (const auto& [cause, egresses] : failures) {
    rsvp::PathErr error{.session = lsp.first.session,
                        .error = cause,
                        .generation = if_any(lsp.second.generation),
                        .senders = rsvp::tear_of(trunk_of(lsp)).senders};
    error.error.flags &= ~ErrorSpec::in_place;  // RFC 2205, A.5: only a ResvErr has it
    if (error.session.kind == rsvp::Session::Kind::p2mp) {
      for (const IpAddress& egress : egresses) error.leaves.push_back({egress});
    }
    context_.send_upstream(lsp.second.upstream, std::move(error), entry_of(lsp));
  }
}

// RFC 2205, 3.1.5: a PathTear from any hop but the recorded one is ignored. An agent may tear down
// what another has signalled.
void Trees::on_path_tear(const rsvp::PathTear& tear, NeighbourId from) {
  Lsp* lsp = lsps_.find(extensions::name_of(tear));
  if (lsp == nullptr) return;
  Psb& psb = lsp->second;
  const bool is_successor = psb.is_head_end && context_.may_be_agent(from) && tear.generation &&
                            *tear.generation >= psb.generation;
  if (psb.upstream != from && !is_successor) return;

  std::vector<SubLspRoute> kept;
  for (const Leaf& leaf : psb.leaves) {
    if (!names(tear.leaves, leaf)) kept.push_back(leaf.way.unpack());
  }
  if (kept.empty()) {
    context_.speaker.forget(psb.upstream, rsvp::tear_of(trunk_of(*lsp)));
    remove(*lsp, tear);
    return;
  }
  const std::vector<NeighbourId> branches_before = branches_of(psb);
  set_leaves(*lsp, kept);
  signal(*lsp, branches_before);
}

void Trees::remove(Lsp& lsp, const rsvp::PathTear& cause) {
  Psb& psb = lsp.second;
  for (const NeighbourId neighbour : branches_of(psb)) send_tear(lsp, neighbour, cause);
  for (Leaf& leaf : psb.leaves) release(lsp, leaf);
  reserve_reverse(lsp, std::nullopt);
  if (psb.is_head_end && psb.ends) context_.head_ends.remove(psb.ends->vpn, lsp.first);
  lsps_.erase(lsp);
}

void Trees::on_path_err(const rsvp::PathErr& error, NeighbourId from) {
  Lsp* lsp = lsps_.find(extensions::name_of(error));
  if (lsp == nullptr) return;
  Psb& psb = lsp->second;
  if (error.generation.value_or(psb.generation) != psb.generation) return;

  bool is_ours = false;
  for (Leaf& leaf : psb.leaves) {
    if (!leads_to(leaf, from) || !names(error.leaves, leaf)) continue;
    is_ours = true;
    if (error.error.code != rsvp::ErrorCode::notify) leaf.has_failed = true;
    if ((error.error.flags & ErrorSpec::path_state_removed) != 0) release(*lsp, leaf);
  }
  if (!is_ours) return;
  rsvp::PathErr onward = error;
  onward.error.flags &= ~ErrorSpec::path_state_removed;
  onward.generation = if_any(psb.generation);
  context_.send_upstream(psb.upstream, std::move(onward), entry_of(*lsp));
  touch(*lsp);
}

void Trees::on_links_changed() {
  const auto is_affected = [this](const Leaf& leaf) {
    return leaf.course == Course::blocked ||
           (leaf.course == Course::onward && !context_.ports.is_up(leaf.lane));
  };
  for (Lsp* entry : lsps_.entries()) {
    Lsp& lsp = *entry;
    if (!context_.is_reachable(lsp.second.upstream)) {
      context_.speaker.forget(lsp.second.upstream, rsvp::tear_of(trunk_of(lsp)));
      remove(lsp, {});
    } else if (is_bidirectional(lsp) || std::ranges::any_of(lsp.second.leaves, is_affected)) {
      signal(lsp, branches_of(lsp.second));
    }
  }
}

void Trees::on_hoses_changed(const std::unordered_set<VpnId>& vpns) {
  for (Lsp* lsp : lsps_.entries()) {
    const Psb& psb = lsp->second;
    if (psb.ends && vpns.contains(psb.ends->vpn)) signal(*lsp, branches_of(psb));
  }
}

void Trees::on_teardown_finished(const LspName& owner) {
  if (Lsp* lsp = lsps_.find(owner)) touch(*lsp);
}

}  // namespace hydrant::router
