// Everything between a speaker and one neighbour, for as long as the link between them stays up.
#pragma once

#include <boost/container/small_vector.hpp>

#include "southbound/rsvp/session/inbox.hpp"
#include "southbound/rsvp/session/incoming_message.hpp"
#include "southbound/rsvp/session/outbox.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::session {

class Adjacency {
 public:
  Adjacency(Context& context, NeighbourId id, const Neighbour& neighbour);

  // False if the neighbour is at its limit.
  [[nodiscard]] bool send(const std::optional<Classification>& classification, ByteView message);
  void forget(const Classification& classification, const rsvp::Message& tear);
  void abandon(const StateKey& key);
  void withdraw(const StateKey& key);
  void preserve() { preserved_ = true; }
  void send_hello_now() { hellos_.send_hello_now(); }
  void make_hellos_passive() { hellos_.make_hellos_passive(); }
  // Whether this Path, or its tear, is being sent to the neighbour.
  [[nodiscard]] bool is_sent(const StateKey& path) const { return outbox_.has(path); }

  // Acknowledgements of what another Peer sent are left in `incoming`.
  void receive(IncomingMessage& incoming, Time now, std::vector<Event>& events);
  // A Hello that came from another address of the same router, and is answered by another Peer.
  void receive_alias_hello(const IncomingMessage& hello, const IpAddress& from, Time now,
                           std::vector<Event>& events);
  // False if it is of no message that this Peer sent.
  [[nodiscard]] bool take_ack(const rsvp::Acknowledgement& ack, Time now);
  void advance(Time now, std::vector<Event>& events);
  void flush(Time now, std::vector<rsvp::Packet>& out);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const { return outbox_.backlog(); }

 private:
  // One of the states that a message is about.
  struct StateRef {
    StateKey key;
    std::size_t nth_filter = 0;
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
  std::optional<IpAddress> hello_source_;  // the address whose Hellos count
  RestartDetector instance_;
  RestartDetector epoch_;
  std::optional<bool> reduces_refresh_;  // as its last message said
  bool preserved_ = false;
  Time restart_deadline_ = never;  // on a neighbour that is down
  std::vector<rsvp::Acknowledgement> acks_;
};

}  // namespace hydrant::session
