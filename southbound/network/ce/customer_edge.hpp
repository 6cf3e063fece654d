// A site's CE: each time that the timer ends, it learns how its hose stands, and gives the sending
// and then the receiving control unit a turn. It does no I/O and reads no clock. A turn is
//
//   for (datagram : arrived) ce.receive(datagram, now);     // and ce.observe(rates) for a sample
//   for (datagram : ce.flush(now)) send it to the PE;
//   sleep until ce.next_wake(), the next datagram or the next sample
#pragma once

#include <utility>

#include "southbound/network/ce/control_units.hpp"

namespace hydrant::ce {

class CustomerEdge {
 public:
  CustomerEdge(const Credentials& credentials, const Policy& policy, std::uint64_t first_number);

  void observe(Rates traffic);
  void receive(ce_protocol::DatagramView datagram, Time now);
  // Also does all that is due by `now`.
  [[nodiscard]] std::vector<ce_protocol::Datagram> flush(Time now);
  [[nodiscard]] Time next_wake() const;

  // What the site may use: a rise counts once the routers have it, and a fall at once.
  [[nodiscard]] std::optional<Rates> hose() const;
  // What kept the last round from doing all that it set out to; empty if nothing did.
  [[nodiscard]] const std::string& problem() const { return problem_; }
  // Whether a round has begun and ended since the last sample, and its changes are real.
  [[nodiscard]] bool is_up_to_date() const {
    return state_ == State::timer && !unreported_sample_ && !awaits_confirmation();
  }
  [[nodiscard]] bool is_rejected() const { return channel_.is_rejected(); }

 private:
  enum class State { timer, poll, query, application, increase, decrease_send, decrease_receive };

  [[nodiscard]] bool awaits_confirmation() const;
  void poll(Time now);
  void on_answers(const Messages& answers, Time now);
  [[nodiscard]] Messages next_sending_requests(const Messages& answers);
  void send_requests(Messages requests, Time now);
  void end_round(Time now);

  Channel channel_;
  SendingUnit sending_;
  ReceivingUnit receiving_;
  Duration interval_;

  State state_ = State::timer;
  Time timer_end_;
  std::int64_t rounds_unconfirmed_ = 0;
  bool has_retried_stale_ = false;  // with a stale answer, in this round
  std::optional<Rates> unreported_sample_;
  std::optional<ce_protocol::HoseStatus> hose_status_;
  std::string round_problem_;
  std::string problem_;
};

}  // namespace hydrant::ce
