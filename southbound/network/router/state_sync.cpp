#include "southbound/network/router/state_sync.hpp"

#include <algorithm>

namespace hydrant::router {
namespace {

using rsvp::HoseNotify;

constexpr std::size_t max_open_syncs = 65'536;

}  // namespace

void StateSyncResponder::on_request(const extensions::StateSync& request, NeighbourId agent) {
  // Survey 0 is a greeting, which asks only for the dead links.
  if (std::erase(agents_, agent) == 0 || request.serial == 0) send_dead_links(agent);
  agents_.push_back(agent);
  if (request.serial == 0) return;

  const std::size_t backlog = context_.speaker.backlog(agent);
  for (const LspName& name : context_.head_ends.names(request.vpn)) {
    context_.send(agent, rsvp::RecoveryPath{path_of_(name)});
  }
  const auto tell_hoses = [&](VpnId vpn, const VpnHoses& state) {
    for (const auto& [id, hose] : state.hoses) {
      HoseNotify answer = vpn_ack_for(vpn, id, hose);
      answer.generation = state.generation;  // which a hose that has quit may have raised
      context_.send(agent, answer);
    }
  };
  if (!request.vpn) {
    for (const auto& [vpn, state] : context_.hoses.vpns()) tell_hoses(vpn, state);
  } else if (const VpnHoses* state = context_.hoses.find(*request.vpn)) {
    tell_hoses(*request.vpn, *state);
  }

  const bool holds_nothing = request.vpn && context_.hoses.find(*request.vpn) == nullptr &&
                             context_.speaker.backlog(agent) == backlog &&
                             !is_tearing_down(request.vpn);
  if (holds_nothing) {
    context_.send(agent, extensions::end_of(request));
  } else if (open_syncs_.size() < max_open_syncs) {
    open_syncs_.emplace_back(agent, request);
  }
}

bool StateSyncResponder::is_tearing_down(std::optional<VpnId> vpn) const {
  return vpn && std::ranges::any_of(teardowns_, [&](const auto& it) { return it.second == *vpn; });
}

// An agent that has been away must not hear of a failure that is long over.
void StateSyncResponder::send_dead_links(NeighbourId agent) {
  const rsvp::Message notice = extensions::notice_of(
      {context_.router_id(), dead_links_serial_, context_.interfaces.dead_lanes()});
  context_.speaker.withdraw(agent, notice);
  context_.send(agent, notice);
}

void StateSyncResponder::on_links_changed() {
  ++dead_links_serial_;
  for (const NeighbourId agent : agents_) send_dead_links(agent);
}

void StateSyncResponder::flush() {
  // Messages may overtake each other, so the end goes only once all else has been acknowledged.
  const auto must_wait = [this](const auto& open) {
    return context_.speaker.backlog(open.first) > 0 || is_tearing_down(open.second.vpn);
  };
  const auto ended = std::partition(open_syncs_.begin(), open_syncs_.end(), must_wait);
  for (const auto& [agent, request] : std::span(ended, open_syncs_.end()))
    context_.send(agent, extensions::end_of(request));
  open_syncs_.erase(ended, open_syncs_.end());
}

std::optional<NeighbourId> StateSyncResponder::latest_agent() const {
  if (agents_.empty()) return std::nullopt;
  return agents_.back();
}

}  // namespace hydrant::router
