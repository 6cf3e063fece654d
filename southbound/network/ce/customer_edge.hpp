// A CE that resizes its site's hose as the traffic changes, as Peng's draft describes.
#pragma once

#include <utility>

#include "southbound/network/ce/control_units.hpp"

namespace hydrant::ce {

// Runs the site's two control units in rounds, one round each time that the timer ends. A round
// polls the provider for the hose's size, lets the sending unit make its requests, and then lets
// the receiving unit make its own. Each state but `timer` waits for the ACKs of one batch:
//
//   state             next state
//   timer             poll, when the timer ends
//   poll              query if the send hose is too small; decrease_send if it is too large
//   query             application if other CEs must consent to the offer; otherwise increase
//   application       increase, by as much as the other CEs have consented to
//   increase          the receiving unit decides
//   decrease_send     the receiving unit decides
//   decrease_receive  timer
//
// The receiving unit also decides whenever the sending unit has nothing worth asking for. It goes
// to decrease_receive if the receive hose is too large, and otherwise to timer. The first `stale`
// answer of a round leads back to poll. Any other refusal ends the round, and so does a timeout,
// except that an unanswered application only counts as no consent.
//
// The class does no I/O and reads no clock. Its caller repeats:
//
//   for (datagram : arrived) ce.receive(datagram, now);     // and ce.observe(rates) for a sample
//   for (datagram : ce.flush(now)) send it to the PE;
//   sleep until ce.next_wake(), the next datagram or the next sample
class CustomerEdge {
 public:
  // Request numbers count up from `first_number`, which must be above those of any earlier run.
  CustomerEdge(const Credentials& credentials, const Policy& policy, std::uint64_t first_number);

  // Takes a sample of the site's traffic.
  void observe(Rates traffic);
  void receive(ce_protocol::DatagramView datagram, Time now);
  // Does all that is due by `now`, and returns the datagrams to send to the PE.
  [[nodiscard]] std::vector<ce_protocol::Datagram> flush(Time now);
  [[nodiscard]] Time next_wake() const;

  // Returns the rates that the site may use, or nothing before the provider's first answer. An
  // increase counts once the routers have confirmed it, and a decrease counts at once.
  [[nodiscard]] std::optional<Rates> hose() const;
  // Returns what went wrong in the last round, or an empty string if nothing did.
  [[nodiscard]] const std::string& problem() const { return problem_; }
  // Returns whether a whole round has run since the last sample, and the CE is no longer waiting
  // for the routers to confirm a change.
  [[nodiscard]] bool is_up_to_date() const {
    return state_ == State::timer && !unreported_sample_ && !awaits_confirmation();
  }
  // Returns whether the controller has rejected the site's key.
  [[nodiscard]] bool is_rejected() const { return channel_.is_rejected(); }

 private:
  enum class State { timer, poll, query, application, increase, decrease_send, decrease_receive };

  [[nodiscard]] bool awaits_confirmation() const;
  void poll(Time now);
  // Takes the round one step further when a batch of requests has closed.
  void on_answers(const Messages& answers, Time now);
  // Passes the answers to the sending unit, and returns its next requests, if it has any.
  [[nodiscard]] Messages next_sending_requests(const Messages& answers);
  void send_requests(Messages requests, Time now);
  void end_round(Time now);

  Channel channel_;
  SendingUnit sending_;
  ReceivingUnit receiving_;
  Duration interval_;

  State state_ = State::timer;
  Time timer_end_;
  // How many rounds in a row have ended with a change of the hose that was not yet confirmed.
  std::int64_t rounds_unconfirmed_ = 0;
  bool has_retried_stale_ = false;  // this round has already polled again after a `stale` answer
  std::optional<Rates> unreported_sample_;
  std::optional<ce_protocol::HoseStatus> hose_status_;
  std::string round_problem_;  // what has gone wrong in the present round
  std::string problem_;        // what went wrong in the last round that ended
};

}  // namespace hydrant::ce
