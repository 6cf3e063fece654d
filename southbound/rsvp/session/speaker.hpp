// What every RSVP speaker needs under its engine: neighbours, reliable and ordered delivery,
// refresh, expiry, Hello and INTEGRITY. It does no I/O and reads no clock. A turn is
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

struct Event {
  enum class Kind {
    // A message that is new. One that only refreshes is not passed up, unless its sender has no
    // MESSAGE_IDs: so hearing the same Path or Resv twice must do no harm.
    message,
    // State that was not refreshed, or whose neighbour is down. `message` is the PathTear or
    // ResvTear that would have removed it. Each LSP that a Resv lists expires by itself.
    expired,
    up,    // Hellos are heard: for the first time, or after `down`
    down,  // they have stopped; `expired` follows for its state, unless that is preserved
    // It has lost its state. Paths kept toward it are sent again, and each Resv once its Path is
    // back. What it does not signal again within its recovery time expires.
    restarted,
  };

  Kind kind = Kind::message;
  NeighbourId from;
  std::optional<rsvp::Message> message;
};

class Speaker {
 public:
  explicit Speaker(Settings settings);
  Speaker(Speaker&&) noexcept;
  Speaker& operator=(Speaker&&) noexcept;
  ~Speaker();

  // Ids count from 0. A stranger that sends a good message is added by itself, as `routed`.
  // Adding the same interface and address again gives the same id.
  NeighbourId add(const Neighbour& neighbour);
  [[nodiscard]] const Neighbour& neighbour(NeighbourId id) const;

  // RFC 8370, 3: a router has one adjacency, whichever of its addresses it sends from. What comes
  // from its second address counts as the neighbour's, and Hellos from there stand in for its own
  // while it has sent none.
  //
  // This gives the router ID of a neighbour on a link. A routed neighbour's other addresses are
  // learned: a stranger whose Resv or PathErr answers a Path to that neighbour is the same router.
  void set_router_id(NeighbourId id, const IpAddress& router_id);

  // A Path or Resv stays in force until it is replaced or torn down. It is named by its session,
  // its first sender or filter (sub-group included) and a Resv's piece. Sending what is already in
  // force costs nothing on the wire, and of several versions before a flush only the last goes.
  // The end of a Path, either way, also ends the Resvs that answered it, without a word.
  //
  // Any other message is delivered once. Hose-Notifys about one hose keep their order, and so do a
  // state and its tears. A tear that names leaves ends no state: send the smaller Path or Resv too.
  //
  // Nothing goes to a new neighbour until it has answered a Hello, has shown itself to be plain, or
  // has been silent for 1.5 s.
  //
  // An RSVP_HOP without an address gets ours. The error is for a value that does not fit the code
  // points, or a neighbour at its limit. What is longer than `room()` is sent in IP fragments.
  Result<> send(NeighbourId to, const rsvp::Message& message);

  // The most that rsvp::encode may give for a message that is to fit the MTU.
  [[nodiscard]] std::size_t room() const;

  // The engine holds nothing of the Path or Resv that this tear names, having refused or dropped
  // it. Its next refresh is then passed up as new.
  void forget(NeighbourId from, const rsvp::Message& tear);

  // Stops keeping in force what this tear names, as if it had been sent, but sends nothing. It is
  // for state that another speaker takes over.
  void abandon(NeighbourId to, const rsvp::Message& tear);

  // Takes back all that waits to be sent about the state, the hose or the notice that this message
  // names, tears included.
  void withdraw(NeighbourId to, const rsvp::Message& message);

  // An agent's messages carry this token from now on, also those that are sent again.
  void set_fencing_token(FencingToken token);
  // The newest token that any neighbour has shown.
  [[nodiscard]] FencingToken newest_fencing_token() const;

  // Its state never expires, as if it had asked for that in a Hello.
  void preserve(NeighbourId id);

  // The link to it failed or came back. All state with it is dropped, both ways and with no events,
  // and while the link is down nothing is sent to it or heard from it.
  void set_link(NeighbourId id, bool up);

  // For a change of keys. See keys.hpp for the order that loses no message.
  void set_keys(std::shared_ptr<const Keys> keys);

  [[nodiscard]] std::vector<Event> receive(const rsvp::Packet& packet, Time now);
  [[nodiscard]] std::vector<Event> advance(Time now);
  [[nodiscard]] std::vector<rsvp::Packet> flush(Time now);
  // In the past while there is something to flush, and `never` with nothing to wait for.
  [[nodiscard]] Time next_wake() const;

  // When its last message came, if any has.
  [[nodiscard]] std::optional<Time> last_heard(NeighbourId id) const;

  // Messages that wait to be sent or acknowledged, toward one neighbour or toward all.
  [[nodiscard]] std::size_t backlog(NeighbourId id) const;
  [[nodiscard]] std::size_t backlog() const;
  [[nodiscard]] const Counters& counters() const;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace hydrant::session
