// Everything between a speaker and one neighbour, for as long as the link between them stays up.
#pragma once

#include "southbound/session/arrival.hpp"
#include "southbound/session/inbox.hpp"
#include "southbound/session/outbox.hpp"
#include "southbound/session/speaker.hpp"

namespace hydrant::session {

class Peer {
 public:
  Peer(Context& context, NeighbourId id, const Neighbour& neighbour);

  // False if the neighbour is at its limit.
  [[nodiscard]] bool send(const std::optional<Subject>& subject, rsvp::ByteView message);
  void forget(const Name& name);
  void abandon(const Name& name);
  void withdraw(const Name& name);
  void preserve() { preserved_ = true; }
  void greet_at_once() { hellos_.greet_at_once(); }

  // Acknowledgements of what another Peer sent are left in `arrival`.
  void receive(Arrival& arrival, Time now, std::vector<Event>& events);
  // False if it is of no message that this Peer sent.
  [[nodiscard]] bool take(const rsvp::Acknowledgement& ack, Time now);
  void advance(Time now, std::vector<Event>& events);
  void flush(Time now, std::vector<rsvp::Packet>& out);
  [[nodiscard]] Time next_wake() const;
  [[nodiscard]] std::size_t backlog() const { return outbox_.backlog(); }

 private:
  [[nodiscard]] bool numbers_change_together() const;
  void on_greeting(const Greeting& greeting, Time now, std::vector<Event>& events);
  [[nodiscard]] bool on_epoch(std::uint32_t epoch, Time now, std::vector<Event>& events);
  void on_restart(Time now);
  void on_summary(const rsvp::IdList& list, Time now);
  [[nodiscard]] bool is_repeat(const rsvp::MessageId& id, Time now);
  [[nodiscard]] bool accept(Arrival& arrival, Time now, std::vector<Event>& events);
  [[nodiscard]] bool apply(const Subject& subject, const Arrival& arrival, Time now);
  void take_over_filters(const rsvp::Resv& resv, Time now);
  void hold_left_out(const Inbox::State& list, const rsvp::Resv& resv, Time now);
  Result<rsvp::Message> read_tear(const Squeezed& squeezed);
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
  Incarnation instance_;
  Incarnation epoch_;
  std::optional<bool> reduces_refresh_;  // as its last message said
  bool preserved_ = false;
  Time give_up_at_ = never;  // on a neighbour that is down
  std::vector<rsvp::Acknowledgement> acks_;
};

}  // namespace hydrant::session
