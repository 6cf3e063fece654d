// The Paths that a merge sends downstream: Yasukawa, 3.3.2 to 3.4 and 3.7.
#include <algorithm>

#include "southbound/network/router/merged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::Sender;
using rsvp::Style;

// The most that one sender adds to a Path, or to its Resv.
std::size_t size_of(const rsvp::SenderDescriptor& sender, Style style) {
  const std::size_t own_rate = style == Style::fixed_filter ? 56 : 0;
  return 48 + own_rate + sender.adspec.size() +
         std::max<std::size_t>(extensions::wire_size(sender.recorded), 16);
}

}  // namespace

void MergedLsps::remove_from_downstream_path(MergedLsp& lsp, const Sender& sender,
                                             const SenderState& state) {
  for (auto downstream = lsp.downstream_paths.begin(); downstream != lsp.downstream_paths.end();
       ++downstream) {
    if (std::erase(downstream->senders, sender) == 0) continue;
    // Downstream confirms the removal of a sender that it has seen. One that has no grant may not
    // have been seen, and holds nothing here.
    const bool is_confirmed = state.reservation && state.request.generation != no_generation &&
                              lsp.style != Style::wildcard_filter &&
                              context_.interfaces.is_up(*lsp.lane);
    if (is_confirmed) downstream->dropped.push_back(sender);
    if (!downstream->senders.empty()) return;
    if (downstream->name) retire(lsp, *downstream->name);
    lsp.downstream_paths.erase(downstream);
    return;
  }
}

// A sender stays in the trunk that it first joined.
void MergedLsps::place_new_senders(MergedLsp& lsp) {
  const auto size_of_sender = [&lsp](const Sender& sender) {
    return size_of(*lsp.senders.at(sender).descriptor, lsp.style);
  };
  std::size_t size = extensions::message_overhead + extensions::wire_size(lsp.route);
  const std::size_t empty_size = size;
  if (!lsp.downstream_paths.empty()) {
    for (const Sender& sender : lsp.downstream_paths.back().senders) size += size_of_sender(sender);
  }
  std::vector<Sender> new_senders;  // in the order in which they came, which keeps a Path's name
  for (const UpstreamPath* upstream : lsp.upstream_paths) {
    for (const rsvp::SenderDescriptor& descriptor : upstream->path.senders) {
      SenderState& state = lsp.senders.at(descriptor.sender);
      if (!std::exchange(state.is_in_downstream_path, true))
        new_senders.push_back(descriptor.sender);
    }
  }
  for (const Sender& sender : new_senders) {
    const bool is_full = lsp.style != Style::wildcard_filter &&
                         size + size_of_sender(sender) > context_.speaker.room();
    if (lsp.downstream_paths.empty() || is_full) {
      lsp.downstream_paths.emplace_back();
      size = empty_size;
    }
    lsp.downstream_paths.back().senders.push_back(sender);
    size += size_of_sender(sender);
  }
}

void MergedLsps::send_path(MergedLsp& lsp, DownstreamPath& downstream) {
  // 3.3.5: if any sender has a recorded route, the first has one.
  const auto records = [&lsp](const Sender& sender) {
    return !lsp.senders.at(sender).descriptor->recorded.empty();
  };
  if (!records(downstream.senders.front())) {
    std::stable_partition(downstream.senders.begin(), downstream.senders.end(), records);
  }

  // In the wildcard style nobody downstream learns who comes and goes.
  const bool keeps_name = downstream.name && (lsp.style == Style::wildcard_filter ||
                                              downstream.name == downstream.senders.front());
  if (!keeps_name) {
    if (downstream.name) retire(lsp, *std::exchange(downstream.name, {}));
    // While one Path replaces another, a sender may be in two merges, and can name only one.
    const auto can_name = [&](const Sender& sender) {
      const NeighbourId to = context_.interfaces.neighbour_on(*lsp.lane);
      return records(sender) == records(downstream.senders.front()) &&
             find_downstream_path(lsp.name.session, sender, to).first == nullptr;
    };
    const auto name = std::ranges::find_if(downstream.senders, can_name);
    if (name != downstream.senders.end()) std::rotate(downstream.senders.begin(), name, name + 1);
    downstream.name = downstream.senders.front();
    downstream.is_answered = false;
    std::erase(lsp.retired, downstream.name);
    context_.teardowns.stop_awaiting(downstream_lsp(lsp, *downstream.name));
  } else {
    for (const Sender& sender : downstream.dropped) {
      context_.teardowns.await(lsp.name, downstream_lsp(lsp, sender), context_.now);
    }
  }
  downstream.dropped.clear();
  context_.send(context_.interfaces.neighbour_on(*lsp.lane), path_of(lsp, downstream));
}

rsvp::Path MergedLsps::path_of(const MergedLsp& lsp, const DownstreamPath& downstream) const {
  const rsvp::Path& first_path = lsp.upstream_paths.front()->path;
  rsvp::Path path{.session = lsp.name.session,
                  .hop = context_.path_hop_for(*lsp.lane, std::nullopt),
                  .route = lsp.route,
                  .label_request = first_path.label_request,
                  .attribute = first_path.attribute,
                  .lsp_attributes = first_path.lsp_attributes,
                  .style = lsp.style,
                  .ends = lsp.ends,
                  .passed_on = first_path.passed_on};
  Bandwidth sum;
  Bandwidth largest;
  for (const Sender& sender : downstream.senders) {
    const SenderState& state = lsp.senders.at(sender);
    sum += state.request.rate;
    largest = std::max(largest, state.request.rate);
    if (lsp.style == Style::wildcard_filter && !path.senders.empty()) continue;
    path.senders.push_back(*state.descriptor);
    path.merged.push_back(state.request);
    if (lsp.style == Style::shared_explicit) path.senders.back().tspec.reset();
  }

  rsvp::SenderDescriptor& first = path.senders.front();
  const auto& tspec = lsp.senders.at(first.sender).descriptor->tspec;
  if (lsp.style == Style::shared_explicit) first.tspec = traffic_with_rate(tspec, sum);
  if (lsp.style == Style::wildcard_filter) first.tspec = traffic_with_rate(tspec, largest);
  if (!first.tspec) first.tspec = rsvp::Traffic::of(path.merged.front().rate);
  first.sender = *downstream.name;
  first.recorded = context_.record_route_in_path(path, *lsp.lane, std::nullopt);

  // The list is needed where the TSpecs do not say it all.
  const bool hides_rates = lsp.style == Style::shared_explicit && path.senders.size() > 1;
  const bool has_generations =
      lsp.style != Style::wildcard_filter && lsp.generation != no_generation;
  if (!hides_rates && !has_generations) path.merged.clear();
  return path;
}

void MergedLsps::retire(MergedLsp& lsp, const Sender& name) {
  lsp.retired.push_back(name);
  context_.teardowns.await(lsp.name, downstream_lsp(lsp, name), context_.now);
}

void MergedLsps::tear_down_retired(MergedLsp& lsp) {
  const auto has_reservation = [&lsp](const Sender& sender) {
    return lsp.senders.at(sender).reservation.has_value();
  };
  const bool is_replaced =
      std::ranges::all_of(lsp.downstream_paths, [&](const DownstreamPath& downstream) {
        return downstream.is_answered || std::ranges::none_of(downstream.senders, has_reservation);
      });
  std::erase_if(lsp.retired, [&](const Sender& name) {
    const TeardownTracker::NeighbourLsp awaited = downstream_lsp(lsp, name);
    if (!is_replaced && context_.teardowns.awaits(awaited)) return false;
    if (find_downstream_path(awaited.lsp.session, name, awaited.neighbour).first != nullptr) {
      context_.teardowns.stop_awaiting(awaited);  // another merge has taken the name over
      return true;
    }
    context_.tear_down(lsp.name, awaited.neighbour,
                       {.session = awaited.lsp.session,
                        .hop = {.handle = context_.interfaces[*lsp.lane].interface.value()},
                        .generation = extensions::if_any(lsp.generation),
                        .senders = {{name}}});
    return true;
  });
}

TeardownTracker::NeighbourLsp MergedLsps::downstream_lsp(const MergedLsp& lsp,
                                                         const Sender& sender) const {
  return {context_.interfaces.neighbour_on(*lsp.lane), {lsp.name.session, sender}};
}

// A Resv in the wildcard style need not name a sender.
std::pair<MergedLsps::MergedLsp*, MergedLsps::DownstreamPath*> MergedLsps::find_downstream_path(
    const rsvp::Session& session, const std::optional<Sender>& name, NeighbourId to) {
  const auto candidates = lsps_by_key_.find({session.destination, session.extended_tunnel_id});
  if (candidates == lsps_by_key_.end()) return {};
  for (MergedLsp* lsp : candidates->second) {
    if (lsp->name.session != session || !lsp->lane ||
        context_.interfaces.neighbour_on(*lsp->lane) != to) {
      continue;
    }
    for (DownstreamPath& downstream : lsp->downstream_paths) {
      if (name ? downstream.name == name : lsp->style == Style::wildcard_filter)
        return {lsp, &downstream};
    }
  }
  return {};
}

}  // namespace hydrant::router
