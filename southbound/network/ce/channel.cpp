#include "southbound/network/ce/channel.hpp"

#include <utility>

namespace hydrant::ce {

using ce_protocol::Message;
using ce_protocol::ResultCode;

constexpr std::chrono::milliseconds first_back_off{200};

void Channel::send_requests(Messages requests, Time now) {
  ++number_;
  unanswered_ = std::move(requests);
  for (Message& request : unanswered_) request.number = number_;
  answers_.emplace();
  next_try_ = now;
  back_off_ = first_back_off;
  deadline_ = now + request_timeout;
}

void Channel::send_ack(Message ack) {
  outbox_.push_back(signed_datagram(std::move(ack)));
}

std::optional<Message> Channel::receive(ce_protocol::DatagramView datagram) {
  std::optional<Message> message = ce_protocol::decode(datagram);
  if (!message || !message->hose_status) return std::nullopt;
  // A `wrong_key` ACK cannot be verified with the CE's key, so it may be forged. The channel notes
  // the rejection, and goes on waiting for a signed ACK.
  if (message->result_code == ResultCode::wrong_key) {
    is_rejected_ |= message->number == number_;
    return std::nullopt;
  }
  if (!credentials_.key.verify(datagram)) return std::nullopt;
  if (!message->is_ack) return message->term == term_ ? message : std::nullopt;

  const auto is_answered = [&](const Message& request) {
    return request.number == message->number && request.destination == message->source;
  };
  if (!answers_) return std::nullopt;
  const std::size_t answered = std::erase_if(unanswered_, is_answered);
  if (answered == 0) return std::nullopt;
  is_rejected_ = false;
  // A `stale` ACK gives the controller's current term and the last request number that it has seen.
  // Adopt both, and give up the other requests of the batch, which would be stale too.
  if (message->result_code == ResultCode::stale) {
    term_ = message->term;
    number_ = std::max(number_, message->hose_status->last_number);
    unanswered_.clear();
    answers_->clear();
  }
  answers_->push_back(std::move(*message));
  return std::nullopt;
}

std::optional<Messages> Channel::take_answers(Time now) {
  if (!unanswered_.empty() && now < deadline_) return std::nullopt;
  unanswered_.clear();
  return std::exchange(answers_, std::nullopt);
}

std::vector<ce_protocol::Datagram> Channel::flush(Time now) {
  if (!unanswered_.empty() && now >= next_try_) {
    for (const Message& request : unanswered_) outbox_.push_back(signed_datagram(request));
    next_try_ = now + back_off_;
    back_off_ *= 2;
  }
  return std::exchange(outbox_, {});
}

Time Channel::next_wake() const {
  return unanswered_.empty() ? Time::max() : std::min(next_try_, deadline_);
}

ce_protocol::Datagram Channel::signed_datagram(Message message) const {
  message.vpn = credentials_.vpn;
  message.source = credentials_.hose;
  message.term = term_;
  return credentials_.key.sign(message);
}

}  // namespace hydrant::ce
