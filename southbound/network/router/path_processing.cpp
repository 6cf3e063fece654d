// Path processing for unmerged LSPs (Byun, 4.3; RFC 3209, 4.3; RFC 4875, 5.2).
#include <algorithm>

#include "southbound/network/router/unmerged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::optional_generation;
using extensions::SubLspRoute;
using rsvp::ErrorSpec;
namespace problem = rsvp::error_value;

// Returns the reservation style that the egress chooses (Byun, 5.4, and RFC 3209, 4.7.1). That is
// shared-explicit for a VPN-specific LSP or a Path that asks for it, and otherwise fixed-filter.
rsvp::Style style_at_egress(const Lsp& lsp) {
  const auto& attribute = lsp.second.objects->attribute;
  const bool shares = lsp.first.sender.kind == rsvp::Sender::Kind::vpn_specific ||
                      (attribute && (attribute->flags & attribute->shared_explicit) != 0);
  return shares ? rsvp::Style::shared_explicit : rsvp::Style::fixed_filter;
}

}  // namespace

void UnmergedLsps::on_path(const rsvp::Path& path, NeighbourId from) {
  const auto routes = extensions::sub_lsp_routes_of(path);
  if (!routes) {
    context_.send(from,
                  rsvp::PathErr{.session = path.session,
                                .error = context_.routing_problem(problem::bad_explicit_route),
                                .generation = path.generation,
                                .senders = rsvp::tear_of(path).senders});
    if (!lsps_.contains(extensions::name_of(path))) {
      context_.speaker.forget(from, rsvp::tear_of(path));
    }
    return;
  }
  const auto [lsp, is_new] = lsps_.find_or_insert(extensions::name_of(path));
  // Ignore an older generation. The Path was overtaken, or comes from an agent that was replaced.
  if (path.generation.value_or(no_generation) < lsp.second.generation) return;

  const std::vector<NeighbourId> neighbours_before = downstream_neighbours(lsp.second);
  if (!is_new && lsp.second.upstream != from) change_previous_hop(lsp, from);
  if (lsp.second.is_head_end && path.generation == lsp.second.generation) {
    for (const SubLspState& sub_lsp : lsp.second.sub_lsps) {
      if (sub_lsp.is_reserved) context_.force_next_resv(from, lsp.first, sub_lsp.piece_out);
    }
  }
  update_psb(lsp, path, from);
  graft_and_prune(lsp, *routes);
  signal_downstream(lsp, neighbours_before);
}

// Stores the Path in the path state block. If the LSP's VPN, hoses or label constraints have
// changed, the existing reservations no longer apply and are released.
void UnmergedLsps::update_psb(Lsp& lsp, const rsvp::Path& path, NeighbourId from) {
  Psb& psb = lsp.second;
  const auto ends = extensions::ends_of(lsp.first, path.ends);
  const bool needs_new_reservation =
      psb.objects && (ends != psb.ends || path.label_request != psb.objects->label_request ||
                      path.label_set != psb.objects->label_set);
  if (needs_new_reservation) {
    for (SubLspState& sub_lsp : psb.sub_lsps) release(lsp, sub_lsp);
    if (psb.ends) context_.head_ends.remove(psb.ends->vpn, lsp.first);
  }
  psb.objects = common_objects_.share(common_objects_of(path));
  psb.recorded = extensions::PackedRoute(path.senders.front().recorded);
  psb.rate = path.senders.front().tspec->bandwidth();
  psb.generation = path.generation.value_or(no_generation);
  psb.ends = ends;
  psb.upstream = from;
  psb.is_head_end = context_.interfaces.is_own(lsp.first.sender.address);
  psb.has_hold_expired = false;
  update_head_end_lsps(lsp, false);
}

// Makes the PSB's sub-LSPs match `routes`. New ones are added (grafted), and those that are no
// longer listed are removed (pruned), as in RFC 4875, 5.3 and 7.2.1. If an egress is listed twice,
// only its first route is used.
void UnmergedLsps::graft_and_prune(Lsp& lsp, const std::vector<SubLspRoute>& routes) {
  SubLspStates& before = lsp.second.sub_lsps;
  SubLspStates sub_lsps;
  sub_lsps.reserve(routes.size());
  for (const SubLspRoute& requested : routes) {
    const auto goes_there = [&requested](const SubLspState& sub_lsp) {
      return sub_lsp.requested.egress == requested.egress;
    };
    if (std::ranges::any_of(sub_lsps, goes_there)) continue;
    const auto known = std::ranges::find_if(before, goes_there);
    sub_lsps.emplace_back();
    // A sub-LSP that stays is swapped out of `before`, and an empty entry takes its place. The loop
    // below therefore releases only the pruned sub-LSPs.
    if (known != before.end()) std::swap(sub_lsps.back(), *known);
    sub_lsps.back().set_requested(requested);
  }
  for (SubLspState& pruned : before) release(lsp, pruned);
  before = std::move(sub_lsps);
}

// Handles a Path that arrives from a new previous hop, because the route has changed upstream or
// another agent has taken over. The reservations downstream stay as they are.
void UnmergedLsps::change_previous_hop(Lsp& lsp, NeighbourId to) {
  Psb& psb = lsp.second;
  context_.speaker.forget(psb.upstream, rsvp::tear_of(path_without_sub_lsps(lsp)));
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    update_inbound(lsp, contribution_of(lsp, sub_lsp), std::nullopt);
  }
  psb.upstream = to;
  psb.pieces_sent = 0;
  for (const SubLspState& sub_lsp : psb.sub_lsps) {
    update_inbound(lsp, std::nullopt, contribution_of(lsp, sub_lsp));
  }
}

// Routes every sub-LSP of the PSB, sends a Path on each branch, and sends a PathTear to each of
// `neighbours_before` that is no longer a next hop. A sub-LSP that fails is blocked and reported
// upstream, without affecting the others.
void UnmergedLsps::signal_downstream(Lsp& lsp, const std::vector<NeighbourId>& neighbours_before) {
  Psb& psb = lsp.second;
  const auto reverse_rate = is_bidirectional(lsp) ? std::optional(psb.rate) : std::nullopt;
  // An error that concerns the whole LSP blocks all its sub-LSPs.
  std::optional<ErrorSpec> lsp_error = reserve_reverse(lsp, reverse_rate);
  if (const auto ends = ends_if_head_end(lsp)) {
    const auto unknown = context_.hoses.check_source(ends->vpn, ends->source);
    if (unknown) lsp_error = context_.error(*unknown);
  }

  Failures failures;
  const auto block = [&](SubLspState& sub_lsp, const ErrorSpec& error) {
    release(lsp, sub_lsp);
    sub_lsp.disposition = Disposition::blocked;
    failures.add(sub_lsp, error);
  };
  std::vector<Branch> branches;
  for (SubLspState& sub_lsp : psb.sub_lsps) {
    sub_lsp.has_failed = false;
    const auto error = lsp_error ? lsp_error : route_sub_lsp(lsp, sub_lsp, branches);
    if (error) block(sub_lsp, *error);
  }
  for (Branch& branch : branches) {
    const NeighbourId neighbour = context_.interfaces.neighbour_on(branch.lane);
    const auto error = send_path(lsp, std::move(branch));
    for (SubLspState& sub_lsp : psb.sub_lsps) {
      if (error && leads_to(sub_lsp, neighbour)) block(sub_lsp, *error);
    }
  }
  for (const NeighbourId neighbour : neighbours_before) {
    const auto stays = [&](const SubLspState& sub_lsp) { return leads_to(sub_lsp, neighbour); };
    if (std::ranges::none_of(psb.sub_lsps, stays)) {
      send_path_tear(lsp, neighbour, {.generation = optional_generation(psb.generation)});
    }
  }
  send_path_errs(lsp, failures);
  mark_dirty(lsp);
}

// Selects a sub-LSP's next hop and lane, and adds it to the branch for that interface. A sub-LSP
// that ends at this router is reserved instead.
std::optional<ErrorSpec> UnmergedLsps::route_sub_lsp(Lsp& lsp, SubLspState& sub_lsp,
                                                     std::vector<Branch>& branches) {
  const InterfaceTable& interfaces = context_.interfaces;
  auto next_hop = select_next_hop(context_.config, interfaces, sub_lsp.requested.unpack(),
                                  is_bidirectional(lsp));
  if (!next_hop) return context_.routing_problem(next_hop.error());
  if (!next_hop->interface) return reserve_at_egress(lsp, sub_lsp);

  const auto is_on_interface = [&](LaneIndex lane) {
    return interfaces[lane].interface == *next_hop->interface;
  };
  auto branch = std::ranges::find_if(branches, is_on_interface, &Branch::lane);
  LaneIndex lane;
  if (branch != branches.end()) {
    // A Path names only one component, so all the sub-LSPs of a branch must agree on it. An
    // explicit label is possible only on a branch with a single sub-LSP.
    lane = next_hop->downstream.lane.value_or(branch->lane);
    if (lane != branch->lane || next_hop->downstream.label || branch->next_hop.downstream.label) {
      return context_.routing_problem(problem::bad_explicit_route);
    }
  } else if (next_hop->downstream.lane) {
    lane = *next_hop->downstream.lane;
  } else if (sub_lsp.disposition == Disposition::transit && is_on_interface(sub_lsp.lane) &&
             interfaces.is_up(sub_lsp.lane)) {
    lane = sub_lsp.lane;
  } else {
    lane = interfaces.choose_lane(*next_hop->interface, group_of(lsp), lsp.second.rate);
  }
  for (const LaneIndex used : {lane, next_hop->upstream.lane.value_or(lane)}) {
    if (!interfaces.is_up(used)) return context_.dead_lane_error(used, lsp.second.ends.has_value());
  }

  if (sub_lsp.disposition != Disposition::transit || sub_lsp.lane != lane) release(lsp, sub_lsp);
  sub_lsp.disposition = Disposition::transit;
  sub_lsp.lane = lane;
  SubLspRoute onward{sub_lsp.requested.egress, std::move(next_hop->remaining_route)};
  next_hop->remaining_route.clear();
  if (branch == branches.end()) branch = branches.insert(branch, {lane, std::move(*next_hop)});
  branch->routes.push_back(std::move(onward));
  return std::nullopt;
}

// Reserves a sub-LSP that ends here. A VPN's LSP is limited by the total of the receive hoses that
// it can reach at this PE. Any other LSP gets the rate that it asks for.
std::optional<ErrorSpec> UnmergedLsps::reserve_at_egress(Lsp& lsp, SubLspState& sub_lsp) {
  Psb& psb = lsp.second;
  if (sub_lsp.disposition != Disposition::egress) release(lsp, sub_lsp);
  sub_lsp.disposition = Disposition::egress;
  if (std::ranges::none_of(psb.sub_lsps, [](const SubLspState& any) { return any.is_reserved; })) {
    psb.style = style_at_egress(lsp);
  }
  if (!psb.ends) return reserve(lsp, sub_lsp, {psb.rate});

  const SiteRole role = psb.objects->role.value_or(SiteRole::hub);
  const auto total = context_.hoses.receive_total(*psb.ends, role, psb.generation);
  if (!total) return context_.error(total.error());
  const std::optional<Bandwidth>& receive = *total;
  if (!receive) return std::nullopt;  // an LSP of an older generation keeps its reservation
  return reserve(lsp, sub_lsp, {*receive});
}

// Sends the Path for one branch. For a bidirectional LSP, it first allocates the upstream label.
std::optional<ErrorSpec> UnmergedLsps::send_path(Lsp& lsp, Branch branch) {
  rsvp::Path path = path_without_sub_lsps(lsp);
  extensions::set_sub_lsp_routes(path, std::move(branch.routes));
  if (path.route.empty()) path.route_hoses.reset();
  path.label_set.clear();
  if (branch.next_hop.downstream.label) path.label_set.push_back(*branch.next_hop.downstream.label);

  std::optional<LaneIndex> reverse;
  if (is_bidirectional(lsp)) {
    reverse = branch.next_hop.upstream.lane.value_or(branch.lane);
    std::optional<rsvp::Label>& label = lsp.second.ensure_optional_state().reverse_in;
    const auto& wanted = branch.next_hop.upstream.label;
    if (label && wanted && label != wanted) {
      context_.labels.release(*label);
      label.reset();
    }
    if (!label) {
      std::span<const rsvp::Label> allowed;
      if (wanted) allowed = std::span(&*wanted, 1);
      label = context_.labels.allocate(allowed);
    }
    if (!label) {
      return context_.routing_problem(wanted ? problem::bad_explicit_route
                                             : problem::label_allocation_failure);
    }
    path.senders.front().upstream_label = label;
    ++context_.revision;
  }
  path.hop = context_.path_hop_for(branch.lane, reverse);
  path.senders.front().recorded = context_.record_route_in_path(path, branch.lane, reverse);

  const NeighbourId to = context_.interfaces.neighbour_on(branch.lane);
  // This Path supersedes any PathTear that the neighbour has yet to confirm.
  context_.teardowns.stop_awaiting({to, lsp.first});
  if (!context_.send(to, std::move(path))) return context_.error(rsvp::ErrorCode::system);
  return std::nullopt;
}

}  // namespace hydrant::router
