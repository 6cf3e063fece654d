// The state machine of one RSVP neighbour.
//
// Three things are tracked: whether the neighbour is alive, how messages are delivered to it, and
// whether it has restarted. Times in brackets are the defaults.
//
// Liveness is HelloExchange::Status, and starts as `unheard`. Hellos are optional, so a neighbour
// may stay `unheard` for ever and still exchange messages. Only Hellos and Acks are sent to a
// neighbour that is `down`.
//
//   from     when                                                            to       event
//   unheard  a Hello arrives                                                 up       up
//   unheard  it is on a link, Settings::requires_hellos is set, and nothing  down     down
//            arrives for 3.5 Hello intervals (31.5 s)
//   up       nothing arrives for 3.5 Hello intervals                         down     down
//   down     a Hello arrives                                                 up       up
//   down     two other messages arrive at least one Hello interval apart     unheard  up
//
// The delivery mode is DeliveryParameters::Mode. It starts as `unknown`, except that a neighbour
// that is configured as plain is always `plain`. "The flag" is the refresh-reduction flag of RFC
// 2961. "Probing" ends when the status leaves `unheard`, or when four Hello requests in a row have
// gone unanswered (1.5 s). Any change of mode sends all our state again.
//
//   from     when                                                            to
//   any      a message arrives without the flag                              plain
//   unknown  probing ends, and the last message had the flag                 reliable
//   unknown  probing ends, and no message has arrived                        silent
//   silent   a message arrives with the flag                                 reliable
//   plain    a message arrives with the flag, after probing has ended        reliable
//   plain    a message arrives with the flag, before probing has ended       unknown
//
// Graceful restart (RFC 3473, 9) decides how long the neighbour's state lives. Preserved state
// never expires: see Speaker::preserve and Settings::outlives_restarts.
//
//   when                                  what happens
//   it goes down                          Nothing expires until its Restart Time has passed.
//   its Restart Time passes, and no       All its state expires. We pick a new Hello instance, so
//   Hello has arrived                     that it sends everything again if it is still running.
//   its Hello instance or its epoch       The event is `restarted`. Its state is stale, and expires
//   changes                               unless it is sent again within the Recovery Time. Our
//                                         Paths are sent again, and each Resv after its Path.
//   its instance changes to one that      The event is `restarted`. Nothing is stale, and all our
//   matches its present epoch             Paths and Resvs are sent again.
//   the previous instance or epoch        That Hello or message is a delayed one, and does not
//   arrives within 3 s of a restart       count as another restart.
#pragma once

#include <boost/container/small_vector.hpp>

#include "southbound/rsvp/session/inbox.hpp"
#include "southbound/rsvp/session/incoming_message.hpp"
#include "southbound/rsvp/session/outbox.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::session {

// All that a speaker knows about one neighbour: the Hello exchange, the state received (Inbox) and
// the state sent (Outbox). The speaker destroys the Adjacency when the link fails, and makes a new
// one when the link comes back.
class Adjacency {
 public:
  // The context and the neighbour must outlive the adjacency.
  Adjacency(Context& context, NeighbourId id, const Neighbour& neighbour);

  // Queues an encoded message. Returns false if the neighbour has reached Settings::max_states.
  [[nodiscard]] bool send(const std::optional<Classification>& classification, ByteView message);
  // The next four implement the Speaker functions of the same names.
  void forget(const Classification& classification, const rsvp::Message& tear);
  void abandon(const StateKey& key);
  void withdraw(const StateKey& key);
  void preserve() { preserved_ = true; }

  void send_hello_now() { hellos_.send_hello_now(); }
  void make_hellos_passive() { hellos_.make_hellos_passive(); }
  // Returns whether this Path, or its tear, is being sent to the neighbour.
  [[nodiscard]] bool is_sent(const StateKey& path) const { return outbox_.has(path); }

  // Processes a message from the neighbour. Acknowledgements of messages that another Adjacency
  // sent are left in `incoming.acks`.
  void receive(IncomingMessage& incoming, Time now, std::vector<Event>& events);
  // Processes a Hello from another address of the same router, as a sign of life. The Adjacency of
  // that other address answers the Hello.
  void receive_alias_hello(const IncomingMessage& hello, const IpAddress& from, Time now,
                           std::vector<Event>& events);
  // Applies an acknowledgement. Returns false if its epoch shows that it is for another Adjacency.
  [[nodiscard]] bool take_ack(const rsvp::Acknowledgement& ack, Time now);
  void advance(Time now, std::vector<Event>& events);
  void flush(Time now, std::vector<rsvp::Packet>& out);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const { return outbox_.backlog(); }

 private:
  // One of the states that a message installs or removes.
  struct StateRef {
    StateKey key;
    std::size_t nth_filter = 0;  // its position among a Resv's filters
  };
  using StateRefs = boost::container::small_vector<StateRef, 1>;

  [[nodiscard]] bool numbers_change_together() const;
  void on_hello(const HelloMessage& hello_message, const IpAddress& from, Time now,
                std::vector<Event>& events);
  [[nodiscard]] bool on_epoch(std::uint32_t epoch, Time now, std::vector<Event>& events);
  void on_restart(Time now);
  void on_summary(const rsvp::IdList& list, Time now);
  [[nodiscard]] bool is_duplicate(const rsvp::MessageId& id, Time now);
  [[nodiscard]] bool accept(IncomingMessage& incoming, Time now, std::vector<Event>& events);
  [[nodiscard]] StateRefs states_in(const Classification& classification,
                                    const rsvp::Message& message) const;
  [[nodiscard]] bool apply(const Classification& classification, const IncomingMessage& incoming,
                           Time now);
  void store(const StateRef& ref, bool shares_id, const IncomingMessage& incoming, Time now);
  void erase(const StateKey& key);
  Result<rsvp::Message> read_tear(const CompressedMessage& compressed);
  void reject(const rsvp::Frame& frame, rsvp::ErrorSpec error, Time now);
  void acknowledge(const rsvp::MessageId& id);

  void update_delivery_parameters();
  [[nodiscard]] bool is_preserved() const;
  [[nodiscard]] Time next_expiry() const;

  Context& context_;
  NeighbourId id_;
  const Neighbour& neighbour_;
  HelloExchange hellos_;
  Outbox outbox_;
  Inbox inbox_;
  std::optional<IpAddress> hello_source_;  // the address whose Hellos are monitored
  RestartDetector instance_;               // watches the neighbour's Hello instance
  RestartDetector epoch_;                  // watches the neighbour's MESSAGE_ID epoch
  // Whether the neighbour's last message had the refresh-reduction flag. It is absent until the
  // first message arrives.
  std::optional<bool> reduces_refresh_;
  bool preserved_ = false;
  Time restart_deadline_ = never;            // when the Restart Time of a down neighbour ends
  std::vector<rsvp::Acknowledgement> acks_;  // to be sent at the next flush
};

}  // namespace hydrant::session
