// What a merge reserves, and the Resvs that it splits among its members: Yasukawa, 3.5 and 3.6.
#include <algorithm>

#include "southbound/network/router/merged_lsps.hpp"

namespace hydrant::router {
namespace {

using extensions::hash_of;
using rsvp::ErrorSpec;
using rsvp::Sender;
using rsvp::Style;

std::optional<Sender> first_filter(const auto& message) {
  return message.flows.empty() ? std::nullopt : message.flows.front().filter;
}

}  // namespace

SharingGroup Merges::group_of(const Merge& merge, const Sender& sender) {
  SharingGroup group{merge.name.session};
  if (merge.ends) group.destination = merge.ends->destination;
  if (merge.style != Style::fixed_filter) return group;
  group.sender = sender.address;
  group.lsp = sender.lsp;
  return group;
}

bool Merges::on_resv(const rsvp::Resv& resv, NeighbourId from) {
  const auto [merge, trunk] = find_trunk(resv.session, first_filter(resv), from);
  if (merge == nullptr) return false;
  if (resv.style != merge->style) {
    const auto error = context_.conflict_with(merge->style);
    context_.send(from, rsvp::ResvErr{resv.session, {}, error, resv.style, {resv.flows.front()}});
    return true;
  }
  trunk->is_answered = true;
  touch(*merge);
  for (const rsvp::Flow& flow : resv.flows) {
    if (!flow.flowspec || is_supported(*flow.flowspec)) continue;
    refuse_service(*merge, *trunk, flow);
    return true;
  }

  std::map<Sender, Answer> answers;
  Answer answer{.trunk = extensions::hash_of(*trunk->name)};
  for (const rsvp::Flow& flow : resv.flows) {
    if (flow.flowspec) {
      answer.flowspec = flow.flowspec->bandwidth();
      answer.service = Service::of(*flow.flowspec);
    }
    if (!flow.recorded.empty()) merge->recorded = flow.recorded;
    if (!flow.label) continue;
    answer.state = flow.state;
    merge->out = *flow.label;
    answers[flow.filter.value_or(*trunk->name)] = answer;
  }
  const bool is_wildcard = merge->style == Style::wildcard_filter;
  if (is_wildcard) merge->wildcard = answers.empty() ? std::nullopt : std::optional(answer);
  for (const Sender& sender : trunk->senders) {
    Source& source = merge->sources.at(sender);
    const auto found = is_wildcard ? answers.begin() : answers.find(sender);
    if (found == answers.end()) {
      revoke(*merge, sender, source);
    } else {
      source.answer = found->second;
      source.is_refused = false;
    }
  }
  return true;
}

// The senders of a trunk share their label, so all are told, and all keep what they have.
void Merges::refuse_service(const Merge& merge, const Trunk& trunk, const rsvp::Flow& flow) {
  ErrorSpec error = context_.service_unsupported();
  const auto is_in_trunk = [&trunk](const Sender& sender) {
    return std::ranges::count(trunk.senders, sender) > 0;
  };
  for (const Member* member : merge.members) send_error(*member, error, is_in_trunk);

  const auto has_grant = [&merge](const Sender& sender) {
    return merge.sources.at(sender).grant.has_value();
  };
  if (std::ranges::any_of(trunk.senders, has_grant)) error.flags |= ErrorSpec::in_place;
  context_.send(context_.ports.neighbour_on(*merge.lane),
                rsvp::ResvErr{merge.name.session, {}, error, merge.style, {flow}});
}

void Merges::on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from) {
  const auto [merge, trunk] = find_trunk(tear.session, first_filter(tear), from);
  if (merge == nullptr) return;
  merge->wildcard.reset();
  for (const Sender& sender : trunk->senders) revoke(*merge, sender, merge->sources.at(sender));
  touch(*merge);
}

// Each sender is admitted by itself, so that one that does not fit leaves the others as they are.
void Merges::admit_all(Merge& merge) {
  bool needs_label = false;
  for (const Member* member : merge.members) needs_label |= !member->is_head_end;

  for (auto& entry : merge.sources) {
    const Sender& sender = entry.first;
    Source& source = entry.second;
    if (merge.wildcard) source.answer = merge.wildcard;
    std::optional<ErrorSpec> error = merge.lane ? std::nullopt : answer_here(merge, source);
    if (!error && source.answer && needs_label && !merge.in) {
      merge.in = context_.labels.take();
      if (!merge.in) error = context_.routing_problem(rsvp::error_value::label_allocation_failure);
    }
    if (!error && source.answer) error = admit(merge, sender, source);
    if (!error || std::exchange(source.is_refused, true)) continue;

    for (const Member* member : merge.members) {
      send_error(*member, *error, [&sender](const Sender& other) { return other == sender; });
    }
    if (!merge.lane) continue;
    if (source.grant) error->flags |= ErrorSpec::in_place;
    const rsvp::Flow refused{rsvp::Traffic::of(source.request.rate), sender};
    context_.send(context_.ports.neighbour_on(*merge.lane),
                  rsvp::ResvErr{merge.name.session, {}, *error, merge.style, {refused}});
  }
  const auto is_granted = [](const auto& entry) { return entry.second.grant.has_value(); };
  if (merge.in && (!needs_label || std::ranges::none_of(merge.sources, is_granted))) {
    context_.labels.give_back(*std::exchange(merge.in, {}));
  }
}

// 3.5. A sink tree is capped by its receiver's hose; any other LSP gets what it asks.
std::optional<ErrorSpec> Merges::answer_here(const Merge& merge, Source& source) {
  if (!merge.ends) {
    const bool adds_up = merge.style == Style::shared_explicit;
    source.answer = {source.request.rate, adds_up ? hash_of(source.descriptor->sender) : 0};
    return std::nullopt;
  }
  const Generation generation = source.request.generation;
  const auto total = context_.hoses.receive_total(*merge.ends, SiteRole::hub, generation);
  if (!total) return context_.error(total.error());
  if (*total) source.answer = {**total, 0, rsvp::LeafState{generation, **total}};
  return std::nullopt;
}

std::optional<ErrorSpec> Merges::admit(Merge& merge, const Sender& sender, Source& source) {
  const rsvp::MergedSender& request = source.request;
  const Answer& answer = *source.answer;
  const bool has_hose = request.hose != HoseId();
  Grant grant{{.sender = has_hose ? sender_number(sender.address, request.hose) : hash_of(sender),
               .send = request.rate},
              request.generation,
              answer.service};
  if (merge.style == Style::wildcard_filter) {
    if (answer.flowspec < request.rate) return std::nullopt;  // more has been asked for
    grant.claim.receive = request.rate;
  } else if (answer.state) {
    if (answer.state->generation != request.generation) return std::nullopt;
    grant.claim.receive = answer.state->receive_total;
    grant.is_exact = true;
  } else {
    grant.claim.egress = answer.trunk;
    grant.claim.receive = answer.flowspec;
  }

  if (merge.lane) {
    Lane& lane = context_.ports[*merge.lane];
    const auto before = source.grant ? std::optional(source.grant->claim) : std::nullopt;
    if (!lane.shares.replace(group_of(merge, sender), before, grant.claim, lane.config.capacity)) {
      return context_.lane_is_full(*merge.lane, merge.ends.has_value());
    }
  }
  source.grant = grant;
  return std::nullopt;
}

void Merges::revoke(Merge& merge, const Sender& sender, Source& source) {
  if (source.grant && merge.lane) {
    context_.ports[*merge.lane].shares.replace(group_of(merge, sender), source.grant->claim, {});
  }
  source.grant.reset();
  source.answer.reset();
}

void Merges::answer(Merge& merge, Member& member) {
  const rsvp::Path& path = member.path;
  const auto label = member.is_head_end ? implicit_null : merge.in;
  rsvp::Resv resv = resv_of(merge, member, label);
  const bool holds_any =
      std::ranges::any_of(resv.flows, [](const auto& f) { return f.label.has_value(); });
  if (holds_any) {
    context_.send(member.upstream, std::move(resv));
  } else if (member.is_answered) {
    context_.send(member.upstream, rsvp::tear_of(resv));
  }
  member.is_answered = holds_any;

  if (member.is_head_end && path.ends && path.generation) {
    const bool is_up = merge.sources.at(path.senders.front().sender).is_satisfied();
    context_.head_ends.set(path.ends->vpn, extensions::name_of(path),
                           {member.upstream, *path.generation, is_up});
  }
}

// The Path's first sender names the Resv, so it is listed even while it has no label.
rsvp::Resv Merges::resv_of(const Merge& merge, const Member& member,
                           std::optional<rsvp::Label> label) const {
  const rsvp::Path& path = member.path;
  rsvp::Resv resv{.session = path.session, .hop = hop_answering(path), .style = merge.style};
  Share share;
  Service service;
  for (const rsvp::SenderDescriptor& descriptor : path.senders) {
    const auto& grant = merge.sources.at(descriptor.sender).grant;
    const bool is_granted = grant && label;
    if (!is_granted && !resv.flows.empty()) continue;
    rsvp::Flow& flow = resv.flows.emplace_back(rsvp::Flow{.filter = descriptor.sender});
    if (merge.style == Style::fixed_filter) {
      const Bandwidth own = grant ? std::min(grant->claim.send, grant->claim.receive) : Bandwidth();
      flow.flowspec = flowspec_for(descriptor, own, grant ? grant->service : Service());
    }
    if (!is_granted) continue;
    share.add(grant->claim);
    service.merge(grant->service);
    flow.label = label;
    flow.is_generalized = is_generalized(path);
    if (grant->is_exact) flow.state = {grant->generation, grant->claim.receive};
  }

  rsvp::Flow& first = resv.flows.front();
  if (!first.flowspec) first.flowspec = flowspec_for(path.senders.front(), share.held(), service);
  if (!path.senders.front().recorded.empty() || records_resources(path)) {
    first.recorded = context_.record_arrival(path, member.upstream, label, merge.recorded);
  }
  return resv;
}

StateCount Merges::count() const {
  StateCount count{.paths = members_.size()};
  for (const auto& [name, merge] : merges_) {
    const auto is_granted = [](const auto& entry) { return entry.second.grant.has_value(); };
    count.resvs += std::ranges::any_of(merge.sources, is_granted) ? 1 : 0;
  }
  return count;
}

void Merges::list(LabelTable& table) const {
  for (const auto& entry : merges_) {
    const Merge& merge = entry.second;
    if (!merge.lane) {
      if (merge.in) table.pops.push_back(pop_of(*merge.in, merge.ends));
      continue;
    }
    const auto exit_of = [&](const Sender& sender) {
      return context_.exit(*merge.lane, merge.out, group_of(merge, sender));
    };
    if (merge.in) table.swaps.push_back({*merge.in, exit_of(merge.sources.begin()->first)});
    for (const Member* member : merge.members) {
      const Sender& sender = member->path.senders.front().sender;
      const auto source = merge.sources.find(sender);
      if (!member->is_head_end || !member->path.ends || source == merge.sources.end()) continue;
      if (const auto& grant = source->second.grant) {
        table.pushes.push_back({*member->path.ends, merge.name.session.destination,
                                grant->generation, exit_of(sender)});
      }
    }
  }
}

}  // namespace hydrant::router
