// Builds and sends the downstream Paths of a merged LSP (Yasukawa, 3.3.2 to 3.4 and 3.7).
#include <algorithm>

#include "southbound/network/router/merged_lsps.hpp"

namespace hydrant::router {
namespace {

using rsvp::Sender;
using rsvp::Style;

// Returns the most bytes that one sender adds to a Path or to its Resv.
std::size_t size_of(const rsvp::SenderDescriptor& sender, Style style) {
  constexpr std::size_t sender_objects_size = 48;
  constexpr std::size_t traffic_objects_size = 56;  // only fixed-filter repeats these per sender
  constexpr std::size_t least_route_size = 16;
  const std::size_t traffic_size = style == Style::fixed_filter ? traffic_objects_size : 0;
  const std::size_t route_size = std::max(extensions::wire_size(sender.recorded), least_route_size);
  return sender_objects_size + traffic_size + sender.adspec.size() + route_size;
}

}  // namespace

// Takes a sender out of its downstream Path, and schedules that Path's teardown if it has no
// senders left.
void MergedLsps::remove_from_downstream_path(MergedLsp& lsp, const Sender& sender,
                                             const SenderState& state) {
  for (auto downstream = lsp.downstream_paths.begin(); downstream != lsp.downstream_paths.end();
       ++downstream) {
    if (std::erase(downstream->senders, sender) == 0) continue;
    // Wait for the next hop to confirm the removal only if the sender has a reservation. The next
    // hop may never have seen a sender without one, and would then never confirm. Such a sender
    // holds no bandwidth here, so it is safe not to wait.
    const bool expects_confirmation =
        state.reservation && state.request.generation != no_generation &&
        lsp.style != Style::wildcard_filter && context_.interfaces.is_up(*lsp.lane);
    if (expects_confirmation) downstream->dropped.push_back(sender);
    if (!downstream->senders.empty()) return;
    if (downstream->name) retire(lsp, *downstream->name);
    lsp.downstream_paths.erase(downstream);
    return;
  }
}

// Appends each new sender to the last downstream Path, and starts another Path when that one is
// full. A sender never moves from one Path to another.
void MergedLsps::place_new_senders(MergedLsp& lsp) {
  const auto size_of_sender = [&lsp](const Sender& sender) {
    return size_of(*lsp.senders.at(sender).descriptor, lsp.style);
  };
  std::size_t size = extensions::message_overhead + extensions::wire_size(lsp.route);
  const std::size_t empty_size = size;
  if (!lsp.downstream_paths.empty()) {
    for (const Sender& sender : lsp.downstream_paths.back().senders) size += size_of_sender(sender);
  }
  // New senders go last, in order of arrival, so that a Path keeps its first sender and its name.
  std::vector<Sender> new_senders;
  for (const UpstreamPath* upstream : lsp.upstream_paths) {
    for (const rsvp::SenderDescriptor& descriptor : upstream->path.senders) {
      SenderState& state = lsp.senders.at(descriptor.sender);
      if (state.is_in_downstream_path) continue;
      state.is_in_downstream_path = true;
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

// Sends one downstream Path. A Path is identified by its first sender, so if that sender has
// changed, the Path is sent under a new name and the old name is scheduled for teardown.
void MergedLsps::send_path(MergedLsp& lsp, DownstreamPath& downstream) {
  // Yasukawa, 3.3.5: if any sender has a recorded route, the first sender must have one.
  const auto records = [&lsp](const Sender& sender) {
    return !lsp.senders.at(sender).descriptor->recorded.empty();
  };
  if (!records(downstream.senders.front())) {
    std::stable_partition(downstream.senders.begin(), downstream.senders.end(), records);
  }

  // In the wildcard-filter style, a Path keeps its name even if its first sender changes, because
  // the next hop is not told when senders join or leave.
  const bool keeps_name = downstream.name && (lsp.style == Style::wildcard_filter ||
                                              downstream.name == downstream.senders.front());
  if (!keeps_name) {
    if (downstream.name) retire(lsp, *downstream.name);
    downstream.name.reset();
    // While one upstream Path replaces another, a sender can be in two merged LSPs. Two Paths to
    // the same neighbour must have different names, so choose a sender that names no other Path.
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

// Builds a downstream Path. In the fixed-filter style, each sender has its own TSpec. In the
// shared-explicit style, the first sender's TSpec has the sum of all rates. In the wildcard-filter
// style, the Path lists a single sender, with the largest rate.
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

  // MERGED_SENDERS is sent only if it tells downstream something that the TSpecs do not.
  const bool hides_rates = lsp.style == Style::shared_explicit && path.senders.size() > 1;
  const bool has_generations =
      lsp.style != Style::wildcard_filter && lsp.generation != no_generation;
  if (!hides_rates && !has_generations) path.merged.clear();
  return path;
}

// Schedules the teardown of a downstream Path's former name.
void MergedLsps::retire(MergedLsp& lsp, const Sender& name) {
  lsp.retired.push_back(name);
  context_.teardowns.await(lsp.name, downstream_lsp(lsp, name), context_.now);
}

// Sends a PathTear for each name that a downstream Path no longer uses. It first waits until the
// Paths that replace the old one have been answered, or until that wait times out.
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
      context_.teardowns.stop_awaiting(awaited);  // another merged LSP is using the name
      return true;
    }
    context_.tear_down(lsp.name, awaited.neighbour,
                       {.session = awaited.lsp.session,
                        .hop = {.handle = context_.interfaces[*lsp.lane].interface.value()},
                        .generation = extensions::optional_generation(lsp.generation),
                        .senders = {{name}}});
    return true;
  });
}

TeardownTracker::NeighbourLsp MergedLsps::downstream_lsp(const MergedLsp& lsp,
                                                         const Sender& sender) const {
  return {context_.interfaces.neighbour_on(*lsp.lane), {lsp.name.session, sender}};
}

// Finds the downstream Path that was sent to `to` with `name` as its first sender. Returns its
// merged LSP and the Path, or two nulls. `name` may be empty, because a wildcard-filter Resv need
// not name a sender.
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
      const bool matches = name ? downstream.name == name : lsp->style == Style::wildcard_filter;
      if (matches) return {lsp, &downstream};
    }
  }
  return {};
}

}  // namespace hydrant::router
