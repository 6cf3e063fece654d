#include "southbound/network/ce/customer_edge.hpp"

namespace hydrant::ce {
namespace {

// Until the routers confirm a change, the CE polls at this shorter interval, for a limited number
// of rounds.
constexpr Duration confirmation_interval = std::chrono::milliseconds(500);
constexpr int most_rounds_unconfirmed = 20;

std::string_view problem_of(ce_protocol::ResultCode result_code) {
  if (result_code == ce_protocol::ResultCode::stale) return "another CE is using this site's key";
  if (result_code == ce_protocol::ResultCode::forbidden) {
    return "the controller refuses the request";
  }
  return "the controller cannot change the VPN now";
}

}  // namespace

CustomerEdge::CustomerEdge(const Credentials& credentials, const Policy& policy,
                           std::uint64_t first_number)
    : channel_(credentials, first_number),
      sending_(credentials.hose, policy),
      receiving_(credentials.hose, policy),
      interval_(policy.interval) {}

void CustomerEdge::observe(Rates traffic) {
  // Cap the sample at the hose's maximum, so that a spike (from a counter that was reset, say) does
  // not distort the predictor.
  if (hose_status_) {
    traffic.send = std::min(traffic.send, hose_status_->maximum.send);
    traffic.receive = std::min(traffic.receive, hose_status_->maximum.receive);
  }
  sending_.observe(traffic.send);
  receiving_.observe(traffic.receive);
  unreported_sample_ = traffic;
}

void CustomerEdge::receive(ce_protocol::DatagramView datagram, Time now) {
  const std::optional<ce_protocol::Message> application = channel_.receive(datagram);
  // Ignore an application while a decrease is under way, because the decrease could undo the
  // consent. The sending CE will retransmit its application.
  if (!application || state_ == State::decrease_receive) return;
  if (auto ack = receiving_.on_application(*application, now)) channel_.send_ack(std::move(*ack));
}

std::vector<ce_protocol::Datagram> CustomerEdge::flush(Time now) {
  // A round that has outlasted the interval must not run into the next within one call, or the
  // caller would never see `is_up_to_date`.
  const bool was_between_rounds = state_ == State::timer;
  if (const std::optional<Messages> answers = channel_.take_answers(now)) on_answers(*answers, now);
  if (was_between_rounds && now >= timer_end_) {
    timer_end_ = now + interval_;
    has_retried_stale_ = false;
    round_problem_.clear();
    poll(now);
  }
  return channel_.flush(now);
}

Time CustomerEdge::next_wake() const {
  return state_ == State::timer ? timer_end_ : channel_.next_wake();
}

std::optional<Rates> CustomerEdge::hose() const {
  if (!hose_status_) return std::nullopt;
  return Rates{std::min(hose_status_->hose.send, hose_status_->carried.send),
               std::min(hose_status_->hose.receive, hose_status_->carried.receive)};
}

bool CustomerEdge::awaits_confirmation() const {
  return rounds_unconfirmed_ > 0 && rounds_unconfirmed_ <= most_rounds_unconfirmed;
}

// A poll is a query with no entries. Each round needs one, because other CEs and the operator can
// also change the hose.
void CustomerEdge::poll(Time now) {
  state_ = State::poll;
  channel_.send_requests({{.kind = ce_protocol::Kind::query, .measured = unreported_sample_}}, now);
  unreported_sample_.reset();
}

void CustomerEdge::on_answers(const Messages& answers, Time now) {
  if (answers.empty() && state_ != State::application) {
    round_problem_ = is_rejected() ? "the controller says that the key is wrong"
                                   : "the PE or the controller does not answer";
    end_round(now);
    return;
  }
  if (!answers.empty()) {
    const ce_protocol::Message& last = answers.back();
    hose_status_ = last.hose_status;
    if (last.result_code == ce_protocol::ResultCode::stale && !has_retried_stale_) {
      has_retried_stale_ = true;
      poll(now);
      return;
    }
    if (last.result_code != ce_protocol::ResultCode::done) {
      round_problem_ = problem_of(last.result_code);
      end_round(now);
      return;
    }
  }
  if (state_ == State::decrease_receive) {
    end_round(now);
    return;
  }
  Messages next = next_sending_requests(answers);
  if (next.empty()) next = receiving_.decide(hose_status_.value(), now);
  if (next.empty()) {
    end_round(now);
  } else {
    send_requests(std::move(next), now);
  }
}

Messages CustomerEdge::next_sending_requests(const Messages& answers) {
  if (state_ == State::poll) return sending_.decide(hose_status_.value());
  if (state_ == State::decrease_send) return {};
  Messages next;
  Bandwidth granted;
  if (state_ == State::query) next = sending_.on_offer(answers.front());
  if (state_ == State::application) next = sending_.on_consents(answers);
  if (state_ == State::increase) granted = ce_protocol::total_of(answers.front().entries);
  if (next.empty()) round_problem_ = sending_.shortfall(granted);
  return next;
}

void CustomerEdge::send_requests(Messages requests, Time now) {
  // This table gives the state that waits for each kind of request, in the order of
  // ce_protocol::Kind's values.
  constexpr std::array state_by_kind{State::query, State::increase, State::decrease_send,
                                     State::decrease_receive, State::application};
  state_ = state_by_kind.at(static_cast<std::size_t>(requests.front().kind));
  // The site stops using the bandwidth before it tells the provider of the decrease (Peng, 7.3).
  if (state_ == State::decrease_send) {
    hose_status_.value().hose.send -= ce_protocol::total_of(requests.front().entries);
  }
  channel_.send_requests(std::move(requests), now);
}

// Goes back to waiting for the timer (Peng, section 7.1).
void CustomerEdge::end_round(Time now) {
  state_ = State::timer;
  problem_ = round_problem_;
  const bool is_unconfirmed = hose_status_ && hose() != hose_status_->hose;
  rounds_unconfirmed_ = is_unconfirmed ? rounds_unconfirmed_ + 1 : 0;
  if (awaits_confirmation()) timer_end_ = std::min(timer_end_, now + confirmation_interval);
}

}  // namespace hydrant::ce
