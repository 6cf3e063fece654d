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

void Merges::flush() {
  for (const LspName& name : std::exchange(dirty_, {})) settle(merges_.at(name));
}

// Works out from its members what a merge should send, each way. The speaker drops what is no news.
void Merges::settle(Merge& merge) {
  merge.is_dirty = false;
  gather(merge);
  if (merge.lane) {
    fill_trunks(merge);
    for (Trunk& trunk : merge.trunks) send_trunk(merge, trunk);
    tear_retired(merge);
  }
  admit_all(merge);
  for (Member* member : merge.members) answer(merge, *member);
  ++context_.revision;
  if (merge.members.empty()) erase(merge);
}

void Merges::gather(Merge& merge) {
  std::map<Sender, std::pair<const rsvp::SenderDescriptor*, rsvp::MergedSender>> asked;
  for (const Member* member : merge.members) {
    for (std::size_t i = 0; i < member->path.senders.size(); ++i) {
      const rsvp::MergedSender request = request_of(member->path, i);
      auto& [descriptor, latest] = asked[member->path.senders[i].sender];
      if (descriptor != nullptr && request.generation < latest.generation) continue;
      descriptor = &member->path.senders[i];
      latest = request;
    }
  }
  for (auto next = merge.sources.begin(); next != merge.sources.end();) {
    const auto entry = next++;
    if (asked.contains(entry->first)) continue;
    drop_from_trunk(merge, entry->first, entry->second);
    revoke(merge, entry->first, entry->second);
    merge.sources.erase(entry);
  }
  for (const auto& [sender, latest] : asked) {
    Source& source = merge.sources[sender];
    source.descriptor = latest.first;
    if (std::exchange(source.request, latest.second) != latest.second) {
      source.answer.reset();
      source.is_refused = false;
    }
    merge.generation = std::max(merge.generation, source.request.generation);
  }
}

void Merges::drop_from_trunk(Merge& merge, const Sender& sender, const Source& source) {
  for (auto trunk = merge.trunks.begin(); trunk != merge.trunks.end(); ++trunk) {
    if (std::erase(trunk->senders, sender) == 0) continue;
    // Downstream confirms the removal of a sender that it has seen. One that has no grant may not
    // have been seen, and holds nothing here.
    const bool is_confirmed = source.grant && source.request.generation != no_generation &&
                              merge.style != Style::wildcard_filter &&
                              context_.ports.is_up(*merge.lane);
    if (is_confirmed) trunk->dropped.push_back(sender);
    if (!trunk->senders.empty()) return;
    if (trunk->name) retire(merge, *trunk->name);
    merge.trunks.erase(trunk);
    return;
  }
}

// A sender stays in the trunk that it first joined.
void Merges::fill_trunks(Merge& merge) {
  const auto size_of_sender = [&merge](const Sender& sender) {
    return size_of(*merge.sources.at(sender).descriptor, merge.style);
  };
  std::size_t size = extensions::message_overhead + extensions::wire_size(merge.route);
  const std::size_t empty_size = size;
  if (!merge.trunks.empty()) {
    for (const Sender& sender : merge.trunks.back().senders) size += size_of_sender(sender);
  }
  std::vector<Sender> newcomers;  // in the order in which they came, which keeps a Path's name
  for (const Member* member : merge.members) {
    for (const rsvp::SenderDescriptor& descriptor : member->path.senders) {
      Source& source = merge.sources.at(descriptor.sender);
      if (!std::exchange(source.is_in_trunk, true)) newcomers.push_back(descriptor.sender);
    }
  }
  for (const Sender& sender : newcomers) {
    const bool is_full = merge.style != Style::wildcard_filter &&
                         size + size_of_sender(sender) > context_.speaker.room();
    if (merge.trunks.empty() || is_full) {
      merge.trunks.emplace_back();
      size = empty_size;
    }
    merge.trunks.back().senders.push_back(sender);
    size += size_of_sender(sender);
  }
}

void Merges::send_trunk(Merge& merge, Trunk& trunk) {
  // 3.3.5: if any sender has a recorded route, the first has one.
  const auto records = [&merge](const Sender& sender) {
    return !merge.sources.at(sender).descriptor->recorded.empty();
  };
  if (!records(trunk.senders.front())) {
    std::stable_partition(trunk.senders.begin(), trunk.senders.end(), records);
  }

  // In the wildcard style nobody downstream learns who comes and goes.
  const bool keeps_name =
      trunk.name && (merge.style == Style::wildcard_filter || trunk.name == trunk.senders.front());
  if (!keeps_name) {
    if (trunk.name) retire(merge, *std::exchange(trunk.name, {}));
    // While one Path replaces another, a sender may be in two merges, and can name only one.
    const auto can_name = [&](const Sender& sender) {
      const NeighbourId to = context_.ports.neighbour_on(*merge.lane);
      return records(sender) == records(trunk.senders.front()) &&
             find_trunk(merge.name.session, sender, to).first == nullptr;
    };
    const auto name = std::ranges::find_if(trunk.senders, can_name);
    if (name != trunk.senders.end()) std::rotate(trunk.senders.begin(), name, name + 1);
    trunk.name = trunk.senders.front();
    trunk.is_answered = false;
    std::erase(merge.retired, trunk.name);
    context_.teardowns.stop_awaiting(party_of(merge, *trunk.name));
  } else {
    for (const Sender& sender : trunk.dropped) {
      context_.teardowns.await(merge.name, party_of(merge, sender), context_.now);
    }
  }
  trunk.dropped.clear();
  context_.send(context_.ports.neighbour_on(*merge.lane), path_of(merge, trunk));
}

rsvp::Path Merges::path_of(const Merge& merge, const Trunk& trunk) const {
  const rsvp::Path& model = merge.members.front()->path;
  rsvp::Path path{.session = merge.name.session,
                  .hop = context_.hop_for(*merge.lane, std::nullopt),
                  .route = merge.route,
                  .label_request = model.label_request,
                  .attribute = model.attribute,
                  .lsp_attributes = model.lsp_attributes,
                  .style = merge.style,
                  .ends = merge.ends,
                  .passed_on = model.passed_on};
  Bandwidth sum;
  Bandwidth largest;
  for (const Sender& sender : trunk.senders) {
    const Source& source = merge.sources.at(sender);
    sum += source.request.rate;
    largest = std::max(largest, source.request.rate);
    if (merge.style == Style::wildcard_filter && !path.senders.empty()) continue;
    path.senders.push_back(*source.descriptor);
    path.merged.push_back(source.request);
    if (merge.style == Style::shared_explicit) path.senders.back().tspec.reset();
  }

  rsvp::SenderDescriptor& first = path.senders.front();
  const auto& tspec = merge.sources.at(first.sender).descriptor->tspec;
  if (merge.style == Style::shared_explicit) first.tspec = traffic_like(tspec, sum);
  if (merge.style == Style::wildcard_filter) first.tspec = traffic_like(tspec, largest);
  if (!first.tspec) first.tspec = rsvp::Traffic::of(path.merged.front().rate);
  first.sender = *trunk.name;
  first.recorded = context_.record_departure(path, *merge.lane, std::nullopt);

  // The list is needed where the TSpecs do not say it all.
  const bool hides_rates = merge.style == Style::shared_explicit && path.senders.size() > 1;
  const bool has_generations =
      merge.style != Style::wildcard_filter && merge.generation != no_generation;
  if (!hides_rates && !has_generations) path.merged.clear();
  return path;
}

void Merges::retire(Merge& merge, const Sender& name) {
  merge.retired.push_back(name);
  context_.teardowns.await(merge.name, party_of(merge, name), context_.now);
}

void Merges::tear_retired(Merge& merge) {
  const auto has_grant = [&merge](const Sender& sender) {
    return merge.sources.at(sender).grant.has_value();
  };
  const bool is_replaced = std::ranges::all_of(merge.trunks, [&](const Trunk& trunk) {
    return trunk.is_answered || std::ranges::none_of(trunk.senders, has_grant);
  });
  std::erase_if(merge.retired, [&](const Sender& name) {
    const Teardowns::Party party = party_of(merge, name);
    if (!is_replaced && context_.teardowns.awaits(party)) return false;
    if (find_trunk(party.lsp.session, name, party.neighbour).first != nullptr) {
      context_.teardowns.stop_awaiting(party);  // another merge has taken the name over
      return true;
    }
    context_.tear_down(merge.name, party.neighbour,
                       {.session = party.lsp.session,
                        .hop = {.handle = context_.ports[*merge.lane].interface.value()},
                        .generation = extensions::if_any(merge.generation),
                        .senders = {{name}}});
    return true;
  });
}

Teardowns::Party Merges::party_of(const Merge& merge, const Sender& sender) const {
  return {context_.ports.neighbour_on(*merge.lane), {merge.name.session, sender}};
}

// A Resv in the wildcard style need not name a sender.
std::pair<Merges::Merge*, Merges::Trunk*> Merges::find_trunk(const rsvp::Session& session,
                                                             const std::optional<Sender>& name,
                                                             NeighbourId to) {
  const auto sink = sinks_.find({session.destination, session.extended_tunnel_id});
  if (sink == sinks_.end()) return {};
  for (Merge* merge : sink->second) {
    if (merge->name.session != session || !merge->lane ||
        context_.ports.neighbour_on(*merge->lane) != to) {
      continue;
    }
    for (Trunk& trunk : merge->trunks) {
      if (name ? trunk.name == name : merge->style == Style::wildcard_filter)
        return {merge, &trunk};
    }
  }
  return {};
}

}  // namespace hydrant::router
