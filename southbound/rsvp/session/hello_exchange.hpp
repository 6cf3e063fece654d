// The exchange of Hellos with one neighbour (RFC 3209, 5.3; RFC 3473, 9; RFC 8370, 3).
#pragma once

#include "southbound/rsvp/session/packer.hpp"

namespace hydrant::session {

// A number that a neighbour changes when it restarts: its Hello instance, or its epoch.
class RestartDetector {
 public:
  enum class Verdict {
    current,
    changed,
    previous,  // a packet from before the restart, which was slow to arrive
  };

  Verdict observe(std::uint32_t number, Time now);
  // The restart is known already, so the next number is taken without surprise.
  void retire(Time now);
  // The same, for a number that may outlast the restart.
  void forget() { number_.reset(); }
  [[nodiscard]] std::optional<std::uint32_t> number() const { return number_; }

 private:
  std::optional<std::uint32_t> number_;
  std::optional<std::uint32_t> previous_;
  Time previous_until_ = at_once;
};

struct HelloMessage {
  static Result<HelloMessage> read(const rsvp::Frame& frame);

  rsvp::Hello hello;
  rsvp::RestartCapability restart;  // zeros, if it has none
  rsvp::Capability capability;
};

class HelloExchange {
 public:
  enum class Status { unheard, up, down };

  HelloExchange(Context& context, bool are_required)
      : context_(&context), are_required_(are_required) {
    new_instance();
  }

  // Tells the neighbour that we hold nothing of its state.
  void new_instance();
  [[nodiscard]] std::uint32_t instance() const { return instance_; }

  void on_hello(const HelloMessage& hello_message, Time now);
  // One from another address of the same router, which is answered there.
  void on_alias_hello(const HelloMessage& hello_message, Time now);
  // Any message shows that it is alive, and that it is worth greeting if it has not answered.
  void on_traffic(bool reduces_refresh, Time now);
  void send_hello_now() { request_at_ = at_once; }
  // Sends no request until the neighbour has sent a Hello.
  void make_hellos_passive();

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const HelloMessage& last() const { return last_; }
  // Whether the first few Hellos have gone unanswered.
  [[nodiscard]] bool initial_requests_failed() const { return initial_requests_failed_; }

  // Whether a neighbour that used to answer has stopped.
  [[nodiscard]] bool is_overdue(Time now) const;

  [[nodiscard]] Time dead_at() const;
  void declare_down();

  void transmit(Packer& packer, Time now);
  [[nodiscard]] Time next_wake() const { return owes_ack_ ? at_once : request_at_; }

 private:
  [[nodiscard]] Bytes message(bool ack) const;

  Context* context_;
  bool are_required_;
  std::optional<Time> first_request_;
  std::uint32_t instance_ = 0;
  Status status_ = Status::unheard;
  HelloMessage last_;
  bool is_from_alias_ = false;  // `last_` is, and our own requests go unanswered
  Time heard_at_;
  Time back_at_ = never;  // when it was first heard again since it went down
  Time request_at_ = at_once;
  int unanswered_ = 0;
  bool initial_requests_failed_ = false;
  bool owes_ack_ = false;
};

}  // namespace hydrant::session
