#include "southbound/rsvp/session/hello_exchange.hpp"

#include <utility>

namespace hydrant::session {
namespace {

using namespace rsvp;

// How long after a restart a packet from before it may still arrive.
constexpr std::chrono::seconds longest_transit{3};

// An unanswered request is repeated this many times at short intervals, so that packet loss is not
// mistaken for a dead neighbour. After that, requests go at the Hello interval.
constexpr int quick_requests = 40;
// After this many unanswered requests, the speaker stops waiting to learn what the neighbour
// supports. With the default back-off they take 1.5 s.
constexpr int initial_requests = 4;

}  // namespace

RestartDetector::Verdict RestartDetector::observe(std::uint32_t number, Time now) {
  if (number == number_) return Verdict::current;
  if (number == previous_ && now < previous_until_) return Verdict::previous;
  const bool was_known = number_.has_value();
  retire(now);
  number_ = number;
  return was_known ? Verdict::changed : Verdict::current;
}

void RestartDetector::retire(Time now) {
  if (!number_) return;
  previous_ = std::exchange(number_, std::nullopt);
  previous_until_ = now + longest_transit;
}

Result<HelloMessage> HelloMessage::read(const Frame& frame) {
  const auto hello = read_optional<Hello>(frame, ObjectType::hello);
  const auto restart = read_optional<RestartCapability>(frame, ObjectType::restart_capability);
  const auto capability = read_optional<Capability>(frame, ObjectType::capability);
  if (!hello) return pass_on(hello);
  if (!restart) return pass_on(restart);
  if (!capability) return pass_on(capability);
  if (!*hello || (*hello)->source_instance == 0) {
    return fail(ErrorKind::malformed, "the Hello has no instance");
  }
  return HelloMessage{**hello, restart->value_or(RestartCapability()),
                      capability->value_or(Capability())};
}

void HelloExchange::new_instance() {
  // The top bit keeps the instance from being zero, which is not allowed.
  instance_ = static_cast<std::uint32_t>(context_->random()) | 1U << 31;
}

void HelloExchange::on_hello(const HelloMessage& hello_message, Time now) {
  status_ = Status::up;
  last_ = hello_message;
  is_from_alias_ = false;
  heard_at_ = now;
  owes_ack_ |= !hello_message.hello.ack;
  if (hello_message.hello.destination_instance != instance_) return;
  unanswered_ = 0;
  // After a request from the neighbour, our own next request waits a little longer than the Hello
  // interval. The neighbour's next request then comes first, so only one end keeps sending them.
  const Duration interval = context_->settings.hello;
  request_at_ = now + (hello_message.hello.ack ? interval : interval + interval / 8);
}

void HelloExchange::on_alias_hello(const HelloMessage& hello_message, Time now) {
  status_ = Status::up;
  last_ = hello_message;
  is_from_alias_ = true;
  heard_at_ = now;
}

void HelloExchange::make_hellos_passive() {
  if (status_ == Status::unheard) request_at_ = never;
}

bool HelloExchange::is_overdue(Time now) const {
  if (status_ == Status::unheard) return false;
  return is_from_alias_ ? now - heard_at_ > 2 * context_->settings.hello : unanswered_ > 1;
}

void HelloExchange::on_traffic(bool reduces_refresh, Time now) {
  heard_at_ = now;
  if (status_ == Status::down) back_at_ = std::min(back_at_, now);
  if (status_ == Status::down && now - back_at_ >= context_->settings.hello) {
    // The neighbour has come back without Hellos, which are optional (RFC 3209, 5.1).
    status_ = Status::unheard;
    last_.capability = {};
  }
  if (status_ == Status::unheard && !reduces_refresh) {
    // A neighbour without refresh reduction may never answer Hellos, so the quick repeats of the
    // request are skipped.
    unanswered_ = std::max(unanswered_, quick_requests);
  } else if (status_ == Status::down && unanswered_ >= quick_requests) {
    unanswered_ = 0;
    request_at_ = at_once;
  }
}

void HelloExchange::declare_down() {
  status_ = Status::down;
  back_at_ = never;
}

Time HelloExchange::dead_at() const {
  // RFC 3209, 5.3 suggests 3.5 Hello intervals.
  const Duration dead_interval = context_->settings.hello * 7 / 2;
  if (status_ == Status::up) return heard_at_ + dead_interval;
  const bool is_awaited = status_ == Status::unheard && are_required_ && first_request_;
  return is_awaited ? std::max(heard_at_, *first_request_) + dead_interval : never;
}

void HelloExchange::transmit(Packer& packer, Time now) {
  const Settings& settings = context_->settings;
  if (owes_ack_) packer.add(message(/*ack=*/true));
  owes_ack_ = false;
  if (now < request_at_) return;
  packer.add(message(/*ack=*/false));
  if (!first_request_) first_request_ = now;
  initial_requests_failed_ |= unanswered_ >= initial_requests;
  const int back_off = std::min(1 << std::min(unanswered_, 8), longest_back_off);
  const Duration quick = std::min(back_off * settings.first_retransmission, settings.hello);
  request_at_ = now + (unanswered_ < quick_requests ? quick : settings.hello);
  unanswered_ = std::min(unanswered_ + 1, quick_requests);
}

Bytes HelloExchange::message(bool ack) const {
  const Settings& settings = context_->settings;
  const auto recovery = std::chrono::ceil<std::chrono::milliseconds>(settings.recovery);
  const bool outlives = settings.outlives_restarts;
  const bool knows_instance = status_ == Status::up && !is_from_alias_;
  return compose(MessageType::hello, [&](FrameWriter& out) {
    out.add(ObjectType::hello,
            Hello{ack, instance_, knows_instance ? last_.hello.source_instance : 0});
    out.add(ObjectType::restart_capability,
            RestartCapability{outlives ? RestartCapability::for_ever : 0,
                              static_cast<std::uint32_t>(recovery.count())});
    out.add(ObjectType::capability,
            Capability{Capability::refresh_independent | Capability::flow_control |
                       (outlives ? Capability::wants_recovery_path : 0)});
  });
}

}  // namespace hydrant::session
