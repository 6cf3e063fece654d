#include "southbound/rsvp/driver/neighbour_table.hpp"

#include <algorithm>

namespace hydrant::rsvp_driver {
namespace {

constexpr std::chrono::seconds check_interval{1};
// A router that leaves a message or a Hello unanswered for this long counts as silent.
constexpr std::chrono::seconds answer_time{5};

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
      sync_serial_(settings.session.boot << 24U) {}

void NeighbourTable::set_topology(std::shared_ptr<const Topology> topology, bool asks_again) {
  const AddressMap before = std::exchange(addresses_, AddressMap(std::move(topology)));
  const Topology& now = addresses_.topology();
  for (auto& [address, contact] : entries_) {
    const bool is_known = addresses_.node_with(address).has_value();
    speaker_.set_link(contact.id, is_known);
    if (!is_known) contact = {contact.id};
  }
  std::erase_if(dead_links_, [&](const auto& entry) {
    return asks_again || !addresses_.node_with(entry.first);
  });
  is_up_.assign(now.lane_ids().size(), std::nullopt);
  lane_changes_.clear();
  reported_reach_.reset();
  has_reach_changed_ = true;
  checks_since_topology_ = 0;

  for (const NodeId node : now.node_ids()) {
    const IpAddress& address = now.node(node).router_id;
    if (now.node(node).role == NodeRole::pe) contact(address);
    if (asks_again || !before.node_with(address)) request_dead_links(address);
    if (dead_links_.contains(address)) update_lanes(node, false);
  }
}

NeighbourTable::Entry& NeighbourTable::contact(const IpAddress& router) {
  const auto [entry, is_new] = entries_.try_emplace(router);
  if (!is_new) return entry->second;
  entry->second.id = speaker_.add({.address = router});
  // A PE that the agent cannot hear still carries its VPNs. Its neighbours tell if it is dead.
  if (profile_ == Profile::hose) speaker_.preserve(entry->second.id);
  return entry->second;
}

Result<> NeighbourTable::send(const IpAddress& router, const rsvp::Message& message) {
  return speaker_.send(contact(router).id, message);
}

void NeighbourTable::withdraw(const IpAddress& router, const rsvp::Message& message) {
  speaker_.withdraw(contact(router).id, message);
}

// A silent router is greeted when it answers again.
void NeighbourTable::request_dead_links(const IpAddress& router) {
  if (profile_ != Profile::hose || is_silent(router)) return;
  contact(router).awaits_dead_links = true;
  send(router, extensions::start_of({.vpn = VpnId()}));
}

void NeighbourTable::advance(session::Time now) {
  if (now < next_check_) return;
  next_check_ = now + check_interval;
  if (++checks_since_topology_ == 2 || profile_ == Profile::standard) has_reach_changed_ = true;
  // Hellos are optional for a plain router, so there only their end means silence.
  if (profile_ != Profile::hose) return;
  for (auto& [address, contact] : entries_) {
    if (addresses_.node_with(address)) set_silent(address, has_stopped_answering(contact, now));
  }
}

bool NeighbourTable::has_stopped_answering(Entry& contact, session::Time now) const {
  if (!contact.first_checked) contact.first_checked = now;
  if (speaker_.backlog(contact.id) == 0) {
    contact.has_backlog_since.reset();
  } else if (!contact.has_backlog_since) {
    contact.has_backlog_since = now;
  }

  const session::Time heard = speaker_.last_heard(contact.id).value_or(*contact.first_checked);
  if (contact.is_silent) return now - heard >= answer_time;
  const session::Time hello_due = heard + hello_interval_ + hello_interval_ / 8;
  const session::Time asked = std::min(hello_due, contact.has_backlog_since.value_or(hello_due));
  return now - std::max(heard, asked) >= answer_time;
}

void NeighbourTable::on_hellos(const IpAddress& router, bool are_heard) {
  set_silent(router, !are_heard);
}

void NeighbourTable::set_silent(const IpAddress& router, bool is_silent) {
  if (std::exchange(contact(router).is_silent, is_silent) == is_silent) return;
  silence_changes_.push_back(router);
  has_reach_changed_ = true;
  if (!is_silent) return request_dead_links(router);
  // What it has said of its links may stop being true at any time.
  if (dead_links_.erase(router) > 0) update_lanes(*addresses_.node_with(router), false);
}

bool NeighbourTable::is_silent(const IpAddress& router) const {
  const auto found = entries_.find(router);
  return found != entries_.end() && found->second.is_silent;
}

bool NeighbourTable::has_backlog() const {
  return std::ranges::any_of(entries_, [this](const auto& entry) {
    const bool may_be_absent = profile_ == Profile::standard && !reaches(entry.first);
    return !entry.second.is_silent && !may_be_absent && speaker_.backlog(entry.second.id) > 0;
  });
}

bool NeighbourTable::reaches(const IpAddress& router) const {
  if (profile_ == Profile::hose) return dead_links_.contains(router);
  const auto found = entries_.find(router);
  return found != entries_.end() && !found->second.is_silent &&
         speaker_.last_heard(found->second.id).has_value();
}

// The first report waits a moment for the slower PEs, so that VPNs are not shared out twice.
std::optional<Reach> NeighbourTable::take_reach() {
  if (!std::exchange(has_reach_changed_, false)) return std::nullopt;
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
  const bool is_early = !reported_reach_ && awaits_answer && checks_since_topology_ < 2;
  if (is_early || reach == reported_reach_) return std::nullopt;
  reported_reach_ = reach;
  return reach;
}

void NeighbourTable::on_dead_links(extensions::DeadLinks dead_links) {
  const auto node = addresses_.node_with(dead_links.router);
  if (!node) return;
  set_silent(dead_links.router, false);
  const bool is_answer = std::exchange(contact(dead_links.router).awaits_dead_links, false);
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

// A lane is dead, both ways, if either end says so. It is up if both ends say so. With `repeats`,
// what this node has just confirmed is reported even if it is no change, as the controller may have
// heard otherwise from another agent.
void NeighbourTable::update_lanes(NodeId node, bool repeats) {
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

        const bool has_changed = std::exchange(is_up_[lane.value()], is_up) != is_up;
        const bool is_repeated = repeats && is_up == here;
        if (is_up && (has_changed || is_repeated)) lane_changes_.push_back({lane, *is_up});
      }
    }
  }
}

// What the router at the tail of an arc says of it, if it has spoken.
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
