#include "southbound/network/router/merged_lsps.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using rsvp::Path;
using rsvp::Sender;

}  // namespace

const Path* MergedLsps::find(const LspName& name) const {
  const auto found = upstream_paths_.find(name);
  return found == upstream_paths_.end() ? nullptr : &found->second.path;
}

rsvp::MergedSender MergedLsps::request_of(const Path& path, std::size_t sender) {
  if (path.merged.size() == path.senders.size()) return path.merged[sender];
  const auto& own = path.senders[sender].tspec;
  const Generation generation = path.generation.value_or(no_generation);
  if (path.style != rsvp::Style::shared_explicit) {
    return {.rate = own ? own->bandwidth() : Bandwidth(), .generation = generation};
  }
  // A shared-explicit Path has one TSpec for all its senders. Without a MERGED_SENDERS object to
  // give their rates, the TSpec's rate is divided equally among them.
  const std::int64_t total = path.senders.front().tspec->bandwidth().kbps();
  const std::int64_t part = total / std::ssize(path.senders);
  const std::int64_t rest = sender == 0 ? total % std::ssize(path.senders) : 0;
  return {.rate = Bandwidth::from_kbps(part + rest), .generation = generation};
}

void MergedLsps::on_links_changed() {
  for (auto next = upstream_paths_.begin(); next != upstream_paths_.end();) {
    UpstreamPath& upstream = next->second;
    ++next;  // advance first, because `remove` erases the entry
    const MergedLsp* lsp = upstream.lsp;
    if (!context_.is_reachable(upstream.previous_hop)) {
      context_.speaker.forget(upstream.previous_hop, rsvp::tear_of(upstream.path));
      remove(upstream);
    } else if (lsp == nullptr || (lsp->lane && !context_.interfaces.is_up(*lsp->lane))) {
      assign_to_lsp(upstream);
    }
  }
  // Act on the failure now, because the link may be up again by the end of the turn.
  flush();
}

void MergedLsps::on_hoses_changed(const std::unordered_set<VpnId>& vpns) {
  for (auto& [name, upstream] : upstream_paths_) {
    if (upstream.path.ends && vpns.contains(upstream.path.ends->vpn)) assign_to_lsp(upstream);
  }
}

void MergedLsps::on_teardown_finished(const LspName& owner) {
  const auto found = lsps_.find(owner);
  if (found != lsps_.end() && !found->second.retired.empty()) mark_dirty(found->second);
}

void MergedLsps::mark_dirty(MergedLsp& lsp) {
  if (!lsp.is_dirty) dirty_.push_back(lsp.name);
  lsp.is_dirty = true;
}

void MergedLsps::flush() {
  for (const LspName& name : std::exchange(dirty_, {})) update(lsps_.at(name));
}

// Recomputes a merged LSP from its upstream Paths, and sends all its Paths and Resvs. The RSVP
// speaker skips any message that has not changed since it was last sent. The LSP is erased if it
// has no upstream Path left.
void MergedLsps::update(MergedLsp& lsp) {
  lsp.is_dirty = false;
  collect_senders(lsp);
  if (lsp.lane) {
    place_new_senders(lsp);
    for (DownstreamPath& downstream : lsp.downstream_paths) send_path(lsp, downstream);
    tear_down_retired(lsp);
  }
  admit_all(lsp);
  for (UpstreamPath* upstream : lsp.upstream_paths) send_resv(lsp, *upstream);
  ++context_.revision;
  if (lsp.upstream_paths.empty()) erase(lsp);
}

// Makes `lsp.senders` match the upstream Paths. If two Paths list a sender, the later generation
// counts. A sender whose request has changed needs a new answer from downstream.
void MergedLsps::collect_senders(MergedLsp& lsp) {
  std::map<Sender, std::pair<const rsvp::SenderDescriptor*, rsvp::MergedSender>> asked;
  for (const UpstreamPath* upstream : lsp.upstream_paths) {
    for (std::size_t i = 0; i < upstream->path.senders.size(); ++i) {
      const rsvp::MergedSender request = request_of(upstream->path, i);
      auto& [descriptor, latest] = asked[upstream->path.senders[i].sender];
      if (descriptor != nullptr && request.generation < latest.generation) continue;
      descriptor = &upstream->path.senders[i];
      latest = request;
    }
  }
  for (auto next = lsp.senders.begin(); next != lsp.senders.end();) {
    const auto entry = next++;
    if (asked.contains(entry->first)) continue;
    remove_from_downstream_path(lsp, entry->first, entry->second);
    release(lsp, entry->first, entry->second);
    lsp.senders.erase(entry);
  }
  for (const auto& [sender, latest] : asked) {
    SenderState& state = lsp.senders[sender];
    state.descriptor = latest.first;
    if (state.request != latest.second) {
      state.request = latest.second;
      state.answer.reset();
      state.is_refused = false;
    }
    lsp.generation = std::max(lsp.generation, state.request.generation);
  }
}

void MergedLsps::erase(MergedLsp& lsp) {
  const rsvp::Session& session = lsp.name.session;
  const auto candidates = lsps_by_key_.find({session.destination, session.extended_tunnel_id});
  std::erase(candidates->second, &lsp);
  if (candidates->second.empty()) lsps_by_key_.erase(candidates);
  lsps_.erase(lsps_.find(lsp.name));
}

StateCount MergedLsps::count_states() const {
  StateCount count{.paths = upstream_paths_.size()};
  for (const auto& [name, lsp] : lsps_) {
    const auto is_reserved = [](const auto& entry) { return entry.second.reservation.has_value(); };
    count.resvs += std::ranges::any_of(lsp.senders, is_reserved) ? 1 : 0;
  }
  return count;
}

void MergedLsps::add_label_entries(LabelTable& table) const {
  for (const auto& entry : lsps_) {
    const MergedLsp& lsp = entry.second;
    if (!lsp.lane) {
      if (lsp.in_label) table.pops.push_back(pop_of(*lsp.in_label, lsp.ends));
      continue;
    }
    const auto out_segment_of = [&](const Sender& sender) {
      return context_.out_segment(*lsp.lane, lsp.out_label, group_of(lsp, sender));
    };
    if (lsp.in_label) {
      table.swaps.push_back({*lsp.in_label, out_segment_of(lsp.senders.begin()->first)});
    }
    for (const UpstreamPath* upstream : lsp.upstream_paths) {
      const Sender& sender = upstream->path.senders.front().sender;
      const auto state = lsp.senders.find(sender);
      if (!upstream->is_head_end || !upstream->path.ends || state == lsp.senders.end()) continue;
      if (const auto& reservation = state->second.reservation) {
        table.pushes.push_back({*upstream->path.ends, lsp.name.session.destination,
                                reservation->generation, out_segment_of(sender)});
      }
    }
  }
}

}  // namespace hydrant::router
