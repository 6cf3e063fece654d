#include "southbound/rsvp/driver/neighbour_table.hpp"

#include <algorithm>

#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::rsvp_driver {
namespace {

constexpr std::chrono::seconds check_interval{1};
// A router that leaves a message or a Hello unanswered for this long counts as silent.
constexpr std::chrono::seconds answer_time{5};
// After a new topology, the first report of which PEs answer waits for the slower PEs. It waits
// only until `advance` has checked the routers this many times.
constexpr int checks_before_first_reach = 2;
// Each state sync has a serial number. This many low bits count the state syncs, and the high bits
// differ for each start of the agent.
constexpr unsigned sync_count_bits = 24;

session::Settings session_of(const Settings& settings) {
  session::Settings session = settings.session;
  session.outlives_restarts = settings.abilities().allows_adoption;
  return session;
}

}  // namespace

NeighbourTable::NeighbourTable(const Settings& settings)
    : profile_(settings.profile),
      hello_interval_(settings.session.hello),
      speaker_(session_of(settings)),
      sync_serial_(settings.session.boot << sync_count_bits) {}

void NeighbourTable::set_topology(std::shared_ptr<const Topology> topology, bool asks_again) {
  const AddressMap before = std::exchange(addresses_, AddressMap(std::move(topology)));
  const Topology& current = addresses_.topology();
  for (auto& [address, entry] : entries_) {
    const bool is_known = addresses_.node_with(address).has_value();
    speaker_.set_link(entry.id, is_known);
    if (!is_known) entry = {entry.id};
  }
  std::erase_if(dead_links_,
                [&](const auto& item) { return asks_again || !addresses_.node_with(item.first); });
  is_up_.assign(current.lane_ids().size(), std::nullopt);
  lane_changes_.clear();
  reported_reach_.reset();
  has_reach_changed_ = true;
  checks_since_topology_ = 0;

  for (const NodeId node : current.node_ids()) {
    const IpAddress& address = current.node(node).router_id;
    if (current.node(node).role == NodeRole::pe) entry_for(address);
    if (asks_again || !before.node_with(address)) request_dead_links(address);
    if (dead_links_.contains(address)) update_lanes(node, false);
  }
}

NeighbourTable::Entry& NeighbourTable::entry_for(const IpAddress& router) {
  const auto [item, is_new] = entries_.try_emplace(router);
  if (!is_new) return item->second;
  item->second.id = speaker_.add({.address = router});
  // A PE that the agent cannot hear may still carry its VPNs, so the speaker must not let the
  // state received from that PE expire. If the PE is dead, its neighbours report their links to it
  // as dead.
  if (profile_ == Profile::hose) speaker_.preserve(item->second.id);
  return item->second;
}

Result<> NeighbourTable::send(const IpAddress& router, const rsvp::Message& message) {
  return speaker_.send(entry_for(router).id, message);
}

void NeighbourTable::withdraw(const IpAddress& router, const rsvp::Message& message) {
  speaker_.withdraw(entry_for(router).id, message);
}

// A silent router is skipped here, and asked when it answers again.
void NeighbourTable::request_dead_links(const IpAddress& router) {
  if (profile_ != Profile::hose || is_silent(router)) return;
  entry_for(router).awaits_dead_links = true;
  send(router, extensions::state_sync_request({.vpn = VpnId()}));
}

void NeighbourTable::advance(session::Time now) {
  if (now < next_check_) return;
  next_check_ = now + check_interval;
  ++checks_since_topology_;
  if (checks_since_topology_ == checks_before_first_reach || profile_ == Profile::standard) {
    has_reach_changed_ = true;
  }
  // A plain router need not send Hellos, so it counts as silent only if it has sent them and then
  // stops. `on_hellos` handles that.
  if (profile_ != Profile::hose) return;
  for (auto& [address, entry] : entries_) {
    if (addresses_.node_with(address)) set_silent(address, has_stopped_answering(entry, now));
  }
}

bool NeighbourTable::has_stopped_answering(Entry& entry, session::Time now) const {
  if (!entry.first_checked) entry.first_checked = now;
  if (speaker_.backlog(entry.id) == 0) {
    entry.has_backlog_since.reset();
  } else if (!entry.has_backlog_since) {
    entry.has_backlog_since = now;
  }

  const session::Time heard = speaker_.last_heard(entry.id).value_or(*entry.first_checked);
  if (entry.is_silent) return now - heard >= answer_time;
  // The wait for an answer begins at the earlier of two times: shortly after the next Hello is due,
  // or when a message began to wait for its acknowledgement.
  const session::Time hello_due = heard + hello_interval_ + hello_interval_ / 8;
  const session::Time asked = std::min(hello_due, entry.has_backlog_since.value_or(hello_due));
  return now - std::max(heard, asked) >= answer_time;
}

void NeighbourTable::on_hellos(const IpAddress& router, bool are_heard) {
  set_silent(router, !are_heard);
}

void NeighbourTable::set_silent(const IpAddress& router, bool is_silent) {
  Entry& entry = entry_for(router);
  if (entry.is_silent == is_silent) return;
  entry.is_silent = is_silent;
  silence_changes_.push_back(router);
  has_reach_changed_ = true;
  if (!is_silent) {
    request_dead_links(router);
    return;
  }
  // A silent router cannot report changes, so its list of dead links is no longer trusted.
  if (dead_links_.erase(router) > 0) update_lanes(*addresses_.node_with(router), false);
}

bool NeighbourTable::is_silent(const IpAddress& router) const {
  const auto found = entries_.find(router);
  return found != entries_.end() && found->second.is_silent;
}

bool NeighbourTable::has_backlog() const {
  return std::ranges::any_of(entries_, [this](const auto& item) {
    const bool may_be_absent = profile_ == Profile::standard && !reaches(item.first);
    return !item.second.is_silent && !may_be_absent && speaker_.backlog(item.second.id) > 0;
  });
}

bool NeighbourTable::reaches(const IpAddress& router) const {
  if (profile_ == Profile::hose) return dead_links_.contains(router);
  const auto found = entries_.find(router);
  return found != entries_.end() && !found->second.is_silent &&
         speaker_.last_heard(found->second.id).has_value();
}

// The first report waits a moment for the slower PEs to answer, so that the controller does not
// have to assign the VPNs twice.
std::optional<Reach> NeighbourTable::take_reach() {
  if (!has_reach_changed_) return std::nullopt;
  has_reach_changed_ = false;
  const Topology& topology = addresses_.topology();
  Reach reach;
  bool awaits_answer = false;
  for (const NodeId id : topology.node_ids()) {
    const Node& node = topology.node(id);
    if (node.role != NodeRole::pe) continue;
    if (reaches(node.router_id)) {
      reach.pes.push_back(id);
    } else if (!is_silent(node.router_id) && profile_ == Profile::hose) {
      awaits_answer = true;
    }
  }
  const bool is_early =
      !reported_reach_ && awaits_answer && checks_since_topology_ < checks_before_first_reach;
  if (is_early || reach == reported_reach_) return std::nullopt;
  reported_reach_ = reach;
  return reach;
}

void NeighbourTable::on_dead_links(extensions::DeadLinks dead_links) {
  const auto node = addresses_.node_with(dead_links.router);
  if (!node) return;
  set_silent(dead_links.router, false);
  const bool is_answer = std::exchange(entry_for(dead_links.router).awaits_dead_links, false);
  const auto [known, is_first] = dead_links_.try_emplace(dead_links.router);
  if (!is_first && !is_answer && dead_links.is_before(known->second)) return;
  has_reach_changed_ |= is_first;
  known->second = std::move(dead_links);
  update_lanes(*node, is_answer);
}

bool NeighbourTable::crosses_dead_lane(const rsvp::Route& route) const {
  std::vector<LaneId> lanes;
  addresses_.append_lanes(lanes, route);
  return std::ranges::any_of(lanes, [this](LaneId lane) { return is_dead(lane); });
}

// Recomputes the state of the lanes at a node. A lane is dead in both directions if either end says
// so, and up if both ends say so. `is_answer` means that the node's list of dead links answers a
// request. The states that such a list confirms are reported even if they have not changed, because
// another agent may have told the controller otherwise.
void NeighbourTable::update_lanes(NodeId node, bool is_answer) {
  const Topology& topology = addresses_.topology();
  for (const ArcId out : topology.arcs_from(node)) {
    for (const ArcId arc : {out, opposite(out)}) {
      for (const LaneId lane : topology.lanes_of(arc)) {
        const auto component = topology.lane(lane).component;
        const std::optional<bool> here = is_reported_up(out, component);
        const std::optional<bool> there = is_reported_up(opposite(out), component);
        std::optional<bool> is_up;
        if (here == false || there == false) is_up = false;
        if (here == true && there == true) is_up = true;

        const bool has_changed = is_up_[lane.value()] != is_up;
        is_up_[lane.value()] = is_up;
        const bool is_repeated = is_answer && is_up == here;
        if (is_up && (has_changed || is_repeated)) lane_changes_.push_back({lane, *is_up});
      }
    }
  }
}

// Returns whether the router at which an arc starts reports the arc as up. Returns nothing if that
// router has sent no list of dead links.
std::optional<bool> NeighbourTable::is_reported_up(ArcId arc,
                                                   std::optional<ComponentId> component) const {
  const Topology& topology = addresses_.topology();
  const auto dead_links = dead_links_.find(topology.node(topology.tail(arc)).router_id);
  if (dead_links == dead_links_.end()) return std::nullopt;
  return std::ranges::none_of(dead_links->second.dead, [&](const extensions::LaneName& dead) {
    return dead.interface == topology.direction(arc).address &&
           (!dead.component || dead.component == component);
  });
}

}  // namespace hydrant::rsvp_driver
