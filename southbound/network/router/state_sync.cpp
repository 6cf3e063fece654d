#include "southbound/network/router/state_sync.hpp"

#include <algorithm>

#include "southbound/rsvp/extensions/dead_links.hpp"

namespace hydrant::router {
namespace {

using rsvp::HoseNotify;

// Bounds the memory for unfinished requests. A request beyond this gets no end marker.
constexpr std::size_t max_open_syncs = 65'536;

}  // namespace

void StateSyncResponder::on_request(const extensions::StateSync& request, NeighbourId agent) {
  const bool is_new_agent = std::erase(agents_, agent) == 0;
  const bool asks_only_for_dead_links = request.serial == 0;
  if (is_new_agent || asks_only_for_dead_links) send_dead_links(agent);
  agents_.push_back(agent);
  if (asks_only_for_dead_links) return;

  const std::size_t backlog = context_.speaker.backlog(agent);
  for (const LspName& name : context_.head_ends.names(request.vpn)) {
    context_.send(agent, rsvp::RecoveryPath{path_of_(name)});
  }
  const auto send_hoses = [&](VpnId vpn, const VpnHoses& state) {
    for (const auto& [id, hose] : state.hoses) {
      HoseNotify answer = vpn_ack_for(vpn, id, hose);
      // Report the VPN's generation in place of the hose's own. Removing another hose raises the
      // VPN's generation, but leaves this hose's as it was.
      answer.generation = state.generation;
      context_.send(agent, answer);
    }
  };
  if (!request.vpn) {
    for (const auto& [vpn, state] : context_.hoses.vpns()) send_hoses(vpn, state);
  } else if (const VpnHoses* state = context_.hoses.find(*request.vpn)) {
    send_hoses(*request.vpn, *state);
  }

  // If nothing was sent above, there is nothing for the end marker to wait for.
  const bool holds_nothing = request.vpn && context_.hoses.find(*request.vpn) == nullptr &&
                             context_.speaker.backlog(agent) == backlog &&
                             !is_tearing_down(request.vpn);
  if (holds_nothing) {
    context_.send(agent, extensions::state_sync_end(request));
  } else if (open_syncs_.size() < max_open_syncs) {
    open_syncs_.emplace_back(agent, request);
  }
}

bool StateSyncResponder::is_tearing_down(std::optional<VpnId> vpn) const {
  return vpn && std::ranges::any_of(teardowns_, [&](const auto& it) { return it.second == *vpn; });
}

// Sends the list of dead links. It replaces any earlier list that is still queued, so that an agent
// which has been away is not told of a failure that has since been repaired.
void StateSyncResponder::send_dead_links(NeighbourId agent) {
  const rsvp::Message notice = extensions::dead_links_notify(
      {context_.router_id(), dead_links_serial_, context_.interfaces.dead_lanes()});
  context_.speaker.withdraw(agent, notice);
  context_.send(agent, notice);
}

void StateSyncResponder::on_links_changed() {
  ++dead_links_serial_;
  for (const NeighbourId agent : agents_) send_dead_links(agent);
}

void StateSyncResponder::flush() {
  // Messages can overtake each other, so the end marker is sent only after the agent has
  // acknowledged every other message.
  const auto must_wait = [this](const auto& open) {
    return context_.speaker.backlog(open.first) > 0 || is_tearing_down(open.second.vpn);
  };
  const auto ended = std::partition(open_syncs_.begin(), open_syncs_.end(), must_wait);
  for (const auto& [agent, request] : std::span(ended, open_syncs_.end())) {
    context_.send(agent, extensions::state_sync_end(request));
  }
  open_syncs_.erase(ended, open_syncs_.end());
}

std::optional<NeighbourId> StateSyncResponder::latest_agent() const {
  if (agents_.empty()) return std::nullopt;
  return agents_.back();
}

}  // namespace hydrant::router
