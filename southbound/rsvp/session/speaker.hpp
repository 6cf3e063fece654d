// The RSVP session layer, which both the routers and the agent use. It provides neighbours,
// reliable and ordered delivery, refresh, expiry, Hello and INTEGRITY. It does no I/O and reads no
// clock. Its owner runs this loop:
//
//   for (packet : arrived) for (event : speaker.receive(packet, now)) handle(event);
//   for (event : speaker.advance(now)) handle(event);   // handlers call speaker.send(...)
//   for (packet : speaker.flush(now)) transmit(packet);
//   sleep until speaker.next_wake(), or the next packet
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "controller/model/fencing.hpp"
#include "southbound/rsvp/codec/messages.hpp"
#include "southbound/rsvp/session/settings.hpp"
#include "support/error.hpp"

namespace hydrant::session {

// Something that a Speaker passes up to its owner.
struct Event {
  enum class Kind {
    // A new message has arrived. Refreshes are filtered out, unless the neighbour sends no
    // MESSAGE_IDs. The owner must therefore tolerate receiving the same Path or Resv twice.
    message,
    // A state was not refreshed in time, or its neighbour is down. `message` holds the PathTear or
    // ResvTear that would have removed it. Each LSP that a Resv lists expires separately.
    expired,
    // The neighbour's first Hello has arrived, or the neighbour is back after `down`.
    up,
    // The neighbour has fallen silent. An `expired` event follows for each of its states, unless
    // they are preserved (see Speaker::preserve).
    down,
    // The neighbour has restarted and lost its state. The speaker sends our Paths again, and each
    // of our Resvs once the matching Path is back. Any state that the neighbour does not signal
    // again within its Recovery Time expires.
    restarted,
  };

  Kind kind = Kind::message;
  NeighbourId from;
  std::optional<rsvp::Message> message;
};

// Speaks RSVP with any number of neighbours. The speaker's owner, a router or the agent, sends each
// Path and Resv once, and the speaker delivers and refreshes it. In the other direction, the owner
// gets an Event only for a change. adjacency.hpp describes a neighbour's state machine.
class Speaker {
 public:
  explicit Speaker(Settings settings);
  Speaker(Speaker&&) noexcept;
  Speaker& operator=(Speaker&&) noexcept;
  ~Speaker();

  // Adds a neighbour and returns its ID. IDs count from 0, and adding the same interface and
  // address again returns the same ID. The speaker itself adds, as `routed`, any unknown address
  // that sends a valid message.
  NeighbourId add(const Neighbour& neighbour);
  [[nodiscard]] const Neighbour& neighbour(NeighbourId id) const;

  // Tells the speaker the router ID of a neighbour on a link. Messages from the router ID then
  // count as the neighbour's. Hellos from it count only if the neighbour sends none on the
  // link (RFC 8370, 3). The speaker learns the other addresses of a routed neighbour by
  // itself: see alias_table.hpp.
  void set_router_id(NeighbourId id, const IpAddress& router_id);

  // Queues a message for the next `flush`.
  //
  // A Path or Resv stays in force until it is replaced or torn down. It is identified by its
  // session, its first sender or filter (with the sub-group) and, for a Resv, its piece. Sending
  // what is already in force sends nothing, and of several versions between two flushes only the
  // last is sent. When a Path ends, in either direction, the Resvs that answered it end too, with
  // no message or event.
  //
  // Any other message is delivered once. Hose-Notifys about one hose stay in order, and so do a
  // state and its tears. After a tear that names only some sub-LSPs, the speaker still refreshes
  // the whole Path or Resv, so also send a version without those sub-LSPs.
  //
  // Messages for a new neighbour wait until it has sent a Hello, has shown that it lacks refresh
  // reduction (RFC 2961), or has left our Hellos unanswered for 1.5 s.
  //
  // An RSVP_HOP without an address gets ours. A message longer than `room()` is sent in IP
  // fragments. The call fails if a value does not fit its field, if the message does not fit an IP
  // packet, or if the neighbour has reached Settings::max_states.
  Result<> send(NeighbourId to, const rsvp::Message& message);

  // Returns the longest result of rsvp::encode that can be sent within the MTU.
  [[nodiscard]] std::size_t room() const;

  // Tells the speaker that its owner has refused or dropped the received Path or Resv that `tear`
  // names. The next refresh of that state is then passed up as new.
  void forget(NeighbourId from, const rsvp::Message& tear);

  // Stops refreshing the state that `tear` names, without sending the tear. Use it for state that
  // another speaker takes over.
  void abandon(NeighbourId to, const rsvp::Message& tear);

  // Cancels everything that is queued about the state or hose that `message` names, tears included.
  // Given a Notify, it cancels all queued Notifys.
  void withdraw(NeighbourId to, const rsvp::Message& message);

  // Puts the agent's token in every later message, retransmissions included.
  void set_fencing_token(FencingToken token);
  // Returns the newest token that any neighbour has sent.
  [[nodiscard]] FencingToken newest_fencing_token() const;

  // Keeps the neighbour's state from ever expiring, as if its Hellos had advertised an unlimited
  // Restart Time.
  void preserve(NeighbourId id);

  // Tells the speaker that the link to a neighbour has failed or come back. A failure drops all
  // state in both directions, with no events. While the link is down, nothing is sent to the
  // neighbour or accepted from it.
  void set_link(NeighbourId id, bool up);

  // Replaces the keys. keys.hpp gives the order of changes that loses no message.
  void set_keys(std::shared_ptr<const Keys> keys);

  // Processes one packet, and returns the events that it causes.
  [[nodiscard]] std::vector<Event> receive(const rsvp::Packet& packet, Time now);
  // Runs the timers that declare neighbours down and expire their state.
  [[nodiscard]] std::vector<Event> advance(Time now);
  // Returns the packets that are due to be sent.
  [[nodiscard]] std::vector<rsvp::Packet> flush(Time now);
  // Returns when to call `advance` and `flush` next. The result is in the past if there is
  // something to flush, and is `never` if no timer is running.
  [[nodiscard]] Time next_wake() const;

  // Returns when the neighbour's last message arrived, if it has sent any.
  [[nodiscard]] std::optional<Time> last_heard(NeighbourId id) const;

  // These count the messages that wait to be sent or acknowledged, for one neighbour or for all.
  [[nodiscard]] std::size_t backlog(NeighbourId id) const;
  [[nodiscard]] std::size_t backlog() const;
  [[nodiscard]] const Counters& counters() const;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace hydrant::session
