// The exchange of Hellos with one neighbour (RFC 3209, 5.3; RFC 3473, 9; RFC 8370, 3).
#pragma once

#include "southbound/rsvp/session/packer.hpp"

namespace hydrant::session {

// Watches a number that a neighbour changes when it restarts: its Hello instance or its MESSAGE_ID
// epoch. It remembers the previous number for a few seconds, so that a delayed packet is not
// mistaken for another restart.
class RestartDetector {
 public:
  enum class Verdict {
    current,   // the same number as before, or the first one seen
    changed,   // the neighbour has restarted
    previous,  // a delayed packet from before the restart
  };

  Verdict observe(std::uint32_t number, Time now);
  // Call this when a restart has been detected by other means: by the epoch if this detector
  // watches the instance, or the reverse. The present number becomes the previous one, and the next
  // new number does not count as another restart.
  void retire(Time now);
  // Forgets the present number, so that the next one counts as `current` whatever it is. Use this
  // instead of `retire` if the neighbour may keep its number across a restart.
  void forget() { number_.reset(); }
  [[nodiscard]] std::optional<std::uint32_t> number() const { return number_; }

 private:
  std::optional<std::uint32_t> number_;
  std::optional<std::uint32_t> previous_;
  Time previous_until_ = at_once;
};

// The objects of a Hello message.
struct HelloMessage {
  static Result<HelloMessage> read(const rsvp::Frame& frame);

  rsvp::Hello hello;
  rsvp::RestartCapability restart;  // all zeros if the object is absent
  rsvp::Capability capability;
};

// Sends and answers Hellos, and tracks whether the neighbour is alive. When the time `dead_at`
// comes, the Adjacency must call `declare_down`. adjacency.hpp has the table of transitions.
class HelloExchange {
 public:
  enum class Status { unheard, up, down };

  HelloExchange(Context& context, bool are_required)
      : context_(&context), are_required_(are_required) {
    new_instance();
  }

  // Picks a new instance, which tells the neighbour that we hold none of its state.
  void new_instance();
  [[nodiscard]] std::uint32_t instance() const { return instance_; }

  void on_hello(const HelloMessage& hello_message, Time now);
  // Takes a Hello from another address of the same router as a sign of life, without answering it.
  void on_alias_hello(const HelloMessage& hello_message, Time now);
  // Call this for every message from the neighbour, since any message shows that it is alive.
  void on_traffic(bool reduces_refresh, Time now);
  void send_hello_now() { request_at_ = at_once; }
  // Stops sending requests until the neighbour has sent a Hello.
  void make_hellos_passive();

  [[nodiscard]] Status status() const { return status_; }
  // Returns the neighbour's last Hello, or zeros if it has sent none.
  [[nodiscard]] const HelloMessage& last() const { return last_; }
  // Returns whether, at any time so far, four Hello requests in a row have gone unanswered.
  [[nodiscard]] bool initial_requests_failed() const { return initial_requests_failed_; }

  // Returns whether a neighbour that has sent Hellos before is late with its next one. That happens
  // some time before the neighbour is declared down.
  [[nodiscard]] bool is_overdue(Time now) const;

  // Returns when to declare the neighbour down if nothing arrives from it before then.
  [[nodiscard]] Time dead_at() const;
  void declare_down();

  // Sends the Hello ACK and the Hello REQUEST, each only if it is due.
  void transmit(Packer& packer, Time now);
  [[nodiscard]] Time next_wake() const { return owes_ack_ ? at_once : request_at_; }

 private:
  [[nodiscard]] Bytes message(bool ack) const;

  Context* context_;
  bool are_required_;  // the neighbour can be declared down before its first Hello
  std::optional<Time> first_request_;
  std::uint32_t instance_ = 0;
  Status status_ = Status::unheard;
  HelloMessage last_;
  bool is_from_alias_ = false;  // `last_` came from another address of the router
  Time heard_at_;               // when any message last arrived
  Time back_at_ = never;        // when the first message arrived after the neighbour went down
  Time request_at_ = at_once;   // when the next request is due
  int unanswered_ = 0;          // requests sent since the neighbour last echoed our instance
  bool initial_requests_failed_ = false;
  bool owes_ack_ = false;
};

}  // namespace hydrant::session
