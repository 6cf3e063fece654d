// Everything between a speaker and one neighbour, for as long as the link between them stays up.
#pragma once

#include <boost/container/small_vector.hpp>

#include "southbound/rsvp/session/arrival.hpp"
#include "southbound/rsvp/session/inbox.hpp"
#include "southbound/rsvp/session/outbox.hpp"
#include "southbound/rsvp/session/speaker.hpp"

namespace hydrant::session {

class Peer {
 public:
  Peer(Context& context, NeighbourId id, const Neighbour& neighbour);

  // False if the neighbour is at its limit.
  [[nodiscard]] bool send(const std::optional<Subject>& subject, ByteView message);
  void forget(const Subject& subject, const rsvp::Message& tear);
  void abandon(const Name& name);
  void withdraw(const Name& name);
  void preserve() { preserved_ = true; }
  void greet_at_once() { hellos_.greet_at_once(); }
  void wait_to_be_greeted() { hellos_.wait_to_be_greeted(); }
  // Whether this Path, or its tear, is being sent to the neighbour.
  [[nodiscard]] bool is_sent(const Name& path) const { return outbox_.has(path); }

  // Acknowledgements of what another Peer sent are left in `arrival`.
  void receive(Arrival& arrival, Time now, std::vector<Event>& events);
  // A Hello that came from another address of the same router, and is answered by another Peer.
  void borrow_hello(const Arrival& hello, const IpAddress& from, Time now,
                    std::vector<Event>& events);
  // False if it is of no message that this Peer sent.
  [[nodiscard]] bool take(const rsvp::Acknowledgement& ack, Time now);
  void advance(Time now, std::vector<Event>& events);
  void flush(Time now, std::vector<rsvp::Packet>& out);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const { return outbox_.backlog(); }

 private:
  // One of the states that a message is about.
  struct Part {
    Name name;
    std::size_t nth_filter = 0;
  };
  using Parts = boost::container::small_vector<Part, 1>;

  [[nodiscard]] bool numbers_change_together() const;
  void on_greeting(const Greeting& greeting, const IpAddress& from, Time now,
                   std::vector<Event>& events);
  [[nodiscard]] bool on_epoch(std::uint32_t epoch, Time now, std::vector<Event>& events);
  void on_restart(Time now);
  void on_summary(const rsvp::IdList& list, Time now);
  [[nodiscard]] bool is_repeat(const rsvp::MessageId& id, Time now);
  [[nodiscard]] bool accept(Arrival& arrival, Time now, std::vector<Event>& events);
  [[nodiscard]] Parts parts_of(const Subject& subject, const rsvp::Message& message) const;
  [[nodiscard]] bool apply(const Subject& subject, const Arrival& arrival, Time now);
  void hold(const Part& part, bool is_listed, const Arrival& arrival, Time now);
  void erase(const Name& name);
  Result<rsvp::Message> read_tear(const CompressedMessage& compressed);
  void reject(const rsvp::Frame& frame, rsvp::ErrorSpec error, Time now);
  void acknowledge(const rsvp::MessageId& id);

  void review_terms();
  [[nodiscard]] bool is_preserved() const;
  [[nodiscard]] Time next_expiry() const;

  Context& context_;
  NeighbourId id_;
  const Neighbour& neighbour_;
  Hellos hellos_;
  Outbox outbox_;
  Inbox inbox_;
  std::optional<IpAddress> greeter_;  // the address whose Hellos count
  Incarnation instance_;
  Incarnation epoch_;
  std::optional<bool> reduces_refresh_;  // as its last message said
  bool preserved_ = false;
  Time give_up_at_ = never;  // on a neighbour that is down
  std::vector<rsvp::Acknowledgement> acks_;
};

}  // namespace hydrant::session
