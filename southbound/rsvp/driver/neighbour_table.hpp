// The routers that an agent speaks to: whether they answer, and what they say of their links.
#pragma once

#include <map>
#include <unordered_map>

#include "southbound/rsvp/driver/address_map.hpp"
#include "southbound/rsvp/driver/settings.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::rsvp_driver {

class NeighbourTable {
 public:
  explicit NeighbourTable(const Settings& settings);

  [[nodiscard]] session::Speaker& speaker() { return speaker_; }
  [[nodiscard]] const session::Speaker& speaker() const { return speaker_; }
  [[nodiscard]] const AddressMap& addresses() const { return addresses_; }

  // With `asks_again`, what routers have said of their links is forgotten, as it may be old.
  void set_topology(std::shared_ptr<const Topology> topology, bool asks_again);

  Result<> send(const IpAddress& router, const rsvp::Message& message);
  // Takes back all that waits to be sent about the LSP or the hose that this message names.
  void withdraw(const IpAddress& router, const rsvp::Message& message);
  // No two surveys have the same, also across restarts of the agent.
  std::uint64_t next_sync_serial() { return ++sync_serial_; }

  // Asks a router for its dead links, now and from now on.
  void request_dead_links(const IpAddress& router);

  // Finds the routers that have fallen silent, and those that answer again.
  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const { return next_check_; }
  void on_hellos(const IpAddress& router, bool are_heard);
  [[nodiscard]] bool is_silent(const IpAddress& router) const;
  // The routers for which `is_silent` has changed since the last call.
  std::vector<IpAddress> take_silence_changes() { return std::exchange(silence_changes_, {}); }
  // Whether something is still to be delivered to a router that answers.
  [[nodiscard]] bool has_backlog() const;

  // The PEs that answer, if the controller does not know them yet.
  std::optional<Reach> take_reach();

  void on_dead_links(extensions::DeadLinks dead_links);
  [[nodiscard]] bool is_dead(LaneId lane) const { return is_up_[lane.value()] == false; }
  [[nodiscard]] bool crosses_dead_lane(const rsvp::Route& route) const;
  std::vector<LaneState> take_lane_changes() { return std::exchange(lane_changes_, {}); }

 private:
  struct Entry {
    session::NeighbourId id;
    std::optional<session::Time> first_checked;
    std::optional<session::Time> has_backlog_since;
    bool is_silent = false;
    bool awaits_dead_links = false;  // and has not answered yet: its notices may be numbered anew
  };

  Entry& contact(const IpAddress& router);
  [[nodiscard]] bool has_stopped_answering(Entry& contact, session::Time now) const;
  void set_silent(const IpAddress& router, bool is_silent);
  [[nodiscard]] bool reaches(const IpAddress& router) const;

  void update_lanes(NodeId node, bool repeats);
  [[nodiscard]] std::optional<bool> is_reported_up(ArcId arc,
                                                   std::optional<ComponentId> component) const;

  Profile profile_;
  session::Duration hello_interval_;
  session::Speaker speaker_;
  AddressMap addresses_;
  std::uint64_t sync_serial_;

  std::map<IpAddress, Entry> entries_;
  std::vector<IpAddress> silence_changes_;
  session::Time next_check_;

  std::optional<Reach> reported_reach_;
  bool has_reach_changed_ = true;
  int checks_since_topology_ = 0;

  std::unordered_map<IpAddress, extensions::DeadLinks, extensions::Hash> dead_links_;
  std::vector<std::optional<bool>> is_up_;  // by lane
  std::vector<LaneState> lane_changes_;
};

}  // namespace hydrant::rsvp_driver
