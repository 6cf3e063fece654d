// The routers that an agent signals: whether they answer, and what they report of their links.
#pragma once

#include <map>
#include <unordered_map>

#include "southbound/rsvp/driver/address_map.hpp"
#include "southbound/rsvp/driver/settings.hpp"
#include "southbound/rsvp/extensions/dead_links.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::rsvp_driver {

// Owns the RSVP speaker, and sends to routers by address. A router is "silent" from the time it
// stops answering until it is heard again. Under the hose profile each router also lists its dead
// links, and the table works out from those lists which lanes are up and which PEs the agent
// reaches.
class NeighbourTable {
 public:
  explicit NeighbourTable(const Settings& settings);

  [[nodiscard]] session::Speaker& speaker() { return speaker_; }
  [[nodiscard]] const session::Speaker& speaker() const { return speaker_; }
  [[nodiscard]] const AddressMap& addresses() const { return addresses_; }

  // Replaces the topology, and asks its new routers for their dead links. Set `asks_again` if the
  // earlier lists of dead links may be stale: they are then forgotten, and every router is asked.
  void set_topology(std::shared_ptr<const Topology> topology, bool asks_again);

  Result<> send(const IpAddress& router, const rsvp::Message& message);
  // Cancels every unsent message about the LSP or the hose that this message names.
  void withdraw(const IpAddress& router, const rsvp::Message& message);
  // Returns a serial number that no other state sync has had, even before a restart of the agent.
  std::uint64_t next_sync_serial() { return ++sync_serial_; }

  // Asks a router to list its dead links, at once and whenever they change.
  void request_dead_links(const IpAddress& router);

  // Finds the routers that have fallen silent, and those that answer again.
  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const { return next_check_; }
  // Records that a router's Hellos have begun or stopped.
  void on_hellos(const IpAddress& router, bool are_heard);
  [[nodiscard]] bool is_silent(const IpAddress& router) const;
  // Returns the routers for which `is_silent` has changed since the last call.
  std::vector<IpAddress> take_silence_changes() { return std::exchange(silence_changes_, {}); }
  // Returns whether a message is still to be delivered to a router that answers.
  [[nodiscard]] bool has_backlog() const;

  // Returns the PEs that answer, or nothing if there is no new list to report to the controller.
  std::optional<Reach> take_reach();

  // Records a router's list of its dead links, unless a later list has already arrived.
  void on_dead_links(extensions::DeadLinks dead_links);
  [[nodiscard]] bool is_dead(LaneId lane) const { return is_up_[lane.value()] == false; }
  [[nodiscard]] bool crosses_dead_lane(const rsvp::Route& route) const;
  // Returns the lane states that are waiting to be reported to the controller, and clears them.
  std::vector<LaneState> take_lane_changes() { return std::exchange(lane_changes_, {}); }

 private:
  struct Entry {
    session::NeighbourId id;
    std::optional<session::Time> first_checked;
    std::optional<session::Time> has_backlog_since;
    bool is_silent = false;
    // Whether the router has been asked for its dead links and has yet to answer. Its next
    // list is then accepted whatever its serial number, because the router may have restarted
    // its numbering.
    bool awaits_dead_links = false;
  };

  Entry& entry_for(const IpAddress& router);
  [[nodiscard]] bool has_stopped_answering(Entry& entry, session::Time now) const;
  void set_silent(const IpAddress& router, bool is_silent);
  // Returns whether the router is known to answer. Under the hose profile, it must have listed its
  // dead links. Under the standard profile, it must have sent some message and not be silent.
  [[nodiscard]] bool reaches(const IpAddress& router) const;

  void update_lanes(NodeId node, bool is_answer);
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
  // Whether `take_reach` must work out again which PEs answer.
  bool has_reach_changed_ = true;
  int checks_since_topology_ = 0;

  // The latest list of dead links from each router that is not silent.
  std::unordered_map<IpAddress, extensions::DeadLinks, extensions::Hash> dead_links_;
  // Whether each lane is up, indexed by lane ID. An entry is empty if the state is not known.
  std::vector<std::optional<bool>> is_up_;
  std::vector<LaneState> lane_changes_;
};

}  // namespace hydrant::rsvp_driver
