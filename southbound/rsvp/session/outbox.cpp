#include "southbound/rsvp/session/outbox.hpp"

#include <algorithm>
#include <utility>

namespace hydrant::session {
namespace {

using namespace rsvp;
using Mode = Terms::Mode;

// About half a minute, as in RFC 8370. Its seven tries would lose one message in 78,000 where a
// fifth of all packets are lost.
constexpr int most_tries = 32;

// What a neighbour may have in flight even when others have used up Settings::burst.
constexpr std::size_t least_window = 4;

constexpr int plain_burst = 32;

// Some routers drop the first packet toward a next hop. So a new Path to a plain neighbour does not
// wait for its refresh, but goes again after 1, 2 and 4 s unless it has been answered.
constexpr std::uint8_t reminders_of_a_path = 3;
constexpr std::chrono::seconds last_reminder{4};

Duration gap_between_plain(const Settings& settings) {
  return Duration(std::chrono::seconds(1)) / settings.plain_rate;
}

}  // namespace

Outbox::Outbox(Context& context)
    : context_(context),
      lanes_(NameHash{context.random()}),
      first_wait_(context.settings.first_retransmission) {}

Outbox::~Outbox() {
  context_.bytes_in_flight -= bytes_in_flight_;
  for (const auto& [time, name] : reminders_) context_.unanswered.erase(name);
}

bool Outbox::add(const std::optional<Subject>& subject, ByteView message) {
  const auto effect = subject ? subject->effect : Subject::Effect::tells;
  const auto [entry, is_new] = lanes_.obtain(subject ? subject->name : Name::serial(++serial_));
  const Place place = &entry;
  Lane& lane = place->second;
  const std::size_t limit = context_.settings.max_states;
  // What changes or ends a state is never refused.
  const bool is_free = effect != Subject::Effect::tells && !lane.state.empty();
  const bool fits = is_free || (once_count_ < limit && (!is_new || lanes_.size() <= limit));

  if (fits && effect == Subject::Effect::sets) {
    set_state(place, context_.compressor.compress(message));
    lane.is_merged = subject->is_merged;
  } else if (fits) {
    if (effect == Subject::Effect::ends) set_state(place, {});
    lane.once.push_back(message);
    ++once_count_;
  }
  review(place);
  return fits;
}

bool Outbox::has_unmerged_path(const Name& name) const {
  const Place place = lanes_.find(name);
  return place != nullptr && !place->second.state.empty() && !place->second.is_merged;
}

std::vector<Outbox::Flight>::iterator Outbox::flight_with(std::uint32_t id) {
  return std::ranges::find(flights_, id, &Flight::id);
}

void Outbox::set_state(Place place, CompressedMessage state) {
  Lane& lane = place->second;
  if (!lane.parked && lane.state == state) return;
  if (lane.flight != 0 && std::exchange(flight_with(lane.flight)->of_state, false)) {
    lane.once.push_front(context_.compressor.expand(lane.state));
    ++once_count_;
  }
  lane.state = std::move(state);
  lane.state_is_due = !lane.state.empty();
  lane.state_id = 0;
  lane.parked = false;
  if (place->first.kind == Name::Kind::path) lane.reminders = reminders_of_a_path;
}

void Outbox::drop(Place place) {
  Lane& lane = place->second;
  land(lane);
  set_state(place, {});
  drop_old_versions(lane);
  review(place);
}

// A state that was replaced or ended while in flight has waited among the lane's messages.
void Outbox::drop_old_versions(Lane& lane) {
  once_count_ -= lane.once.remove_if([](const Bytes& message) {
    return type_of(message) == MessageType::path || type_of(message) == MessageType::resv;
  });
}

void Outbox::drop(const Name& name) {
  if (const Place place = lanes_.find(name)) drop(place);
}

void Outbox::discard_messages(Place place) {
  Lane& lane = place->second;
  if (lane.flight != 0 && !flight_with(lane.flight)->of_state) land(lane);
  once_count_ -= lane.once.remove_if([](const Bytes&) { return true; });
  review(place);
}

void Outbox::discard_messages(const Name& name) {
  if (const Place place = lanes_.find(name)) discard_messages(place);
}

void Outbox::discard_messages() {
  for (const Place place : lanes_.entries()) discard_messages(place);
}

void Outbox::drop_answers(const Name& path) {
  for (const Place place : answers_to(path, lanes_)) drop(place);
}

void Outbox::repeat_answers(const Name& path) {
  for (const Place place : answers_to(path, lanes_)) repeat(place);
}

void Outbox::set_terms(const Terms& terms) {
  if (std::exchange(terms_, terms) == terms) return;
  refresh_at_ = never;
  repeat_all(Resvs::too);
}

void Outbox::repeat_all(Resvs resvs) {
  recall();
  held_ = 0;
  for (const Place place : lanes_.entries()) {
    Lane& lane = place->second;
    lane.parked = resvs == Resvs::once_asked && place->first.kind == Name::Kind::resv;
    lane.state_is_due = !lane.parked && !lane.state.empty();
    lane.state_id = 0;
    review(place);
  }
}

void Outbox::recall() {
  while (!flights_.empty()) {
    const Flight flight = flights_.front();
    flight.lane->second.state_is_due |= flight.of_state;
    land(flight.lane->second);
    drop_old_versions(flight.lane->second);
    review(flight.lane);
  }
}

void Outbox::repeat(Place place) {
  Lane& lane = place->second;
  lane.state_is_due = !lane.state.empty();
  lane.parked = false;
  review(place);
}

// Queues a lane that has something to send, and drops one that is empty.
void Outbox::review(Place place) {
  Lane& lane = place->second;
  if (lane.ready || lane.flight != 0) return;
  if (lane.state_is_due || !lane.once.empty()) {
    lane.ready = true;
    ready_.push_back(place);
  } else if (lane.state.empty()) {
    lanes_.erase(*place);
  }
}

// Ends the lane's flight, if it has one.
void Outbox::land(Lane& lane) {
  if (lane.flight == 0) return;
  const auto flight = flight_with(std::exchange(lane.flight, 0));
  bytes_in_flight_ -= flight->size;
  context_.bytes_in_flight -= flight->size;
  flights_.erase(flight);
  if (flights_.empty()) retransmit_at_ = never;
}

// Is done with the message that the lane has in flight.
void Outbox::conclude(Place place) {
  Lane& lane = place->second;
  if (!flight_with(lane.flight)->of_state) {
    lane.once.pop_front();
    --once_count_;
  }
  land(lane);
  review(place);
}

void Outbox::on_acknowledgement(const Acknowledgement& ack, Time now) {
  const Duration least_wait = context_.settings.first_retransmission;
  if (ack.negative) {
    // They are looked for together, which saves an index over all state.
    if (refused_.size() < lanes_.size()) refused_.push_back(ack.of.id);
    repeat_refused_at_ = std::min(repeat_refused_at_, now + least_wait);
    return;
  }
  const auto found = flight_with(ack.of.id);
  if (found == flights_.end()) return;
  // Karn's rule: only a message that went once tells how long the way is.
  if (found->tries == 1) {
    round_trip_ += (now - found->sent - round_trip_) / 4;
    first_wait_ = std::clamp(2 * round_trip_, least_wait, longest_back_off * least_wait);
  }
  conclude(found->lane);
}

void Outbox::transmit(Packer& packer, bool hears_us, Time now) {
  if (now >= retransmit_at_) retransmit(packer, hears_us, now);
  remind(now);
  if (now >= repeat_refused_at_) repeat_refused();
  if (now >= refresh_at_) start_refreshing(now);
  while (now >= next_slot()) {
    // Changes come before refreshes, but do not starve them.
    if (!unrefreshed_.empty() && (ready_.empty() || ++turn_ % 4 == 0)) refresh_some();
    if (ready_.empty()) continue;
    const Place place = ready_.front();
    ready_.pop_front();
    place->second.ready = false;
    launch(place, packer, now);
  }
}

Time Outbox::next_wake() const {
  const Time reminder_at = reminders_.empty() ? never : reminders_.begin()->first;
  return std::min({next_slot(), retransmit_at_, reminder_at, repeat_refused_at_, refresh_at_});
}

// When another message may go. Where that waits for an acknowledgement, it is `never`.
Time Outbox::next_slot() const {
  const Settings& settings = context_.settings;
  if (terms_.mode == Mode::unknown || (ready_.empty() && unrefreshed_.empty())) return never;
  if (terms_.mode != Mode::reliable) {
    return std::max(at_once, paced_until_ - plain_burst * gap_between_plain(settings));
  }
  const bool crowded = context_.bytes_in_flight >= settings.burst;
  const std::size_t window = crowded ? std::min(least_window, settings.window) : settings.window;
  return flights_.size() < window ? at_once : never;
}

void Outbox::launch(Place place, Packer& packer, Time now) {
  Lane& lane = place->second;
  const bool of_state = lane.once.empty();
  if (of_state && !std::exchange(lane.state_is_due, false)) return review(place);
  if (terms_.mode == Mode::silent && place->first.kind == Name::Kind::hose) {
    ++held_;
    return;
  }
  if (of_state && refresh_at_ == never) refresh_at_ = now + context_.jittered(terms_.refresh);

  if (terms_.mode != Mode::reliable) return send_plain(place, of_state, packer, now);
  if (++last_id_ == 0) ++last_id_;
  const std::size_t size = put(lane, of_state, last_id_, packer);
  lane.flight = last_id_;
  if (of_state) lane.state_id = last_id_;
  flights_.push_back({place, last_id_, of_state, 1, size, now, first_wait_});
  bytes_in_flight_ += size;
  context_.bytes_in_flight += size;
  retransmit_at_ = std::min(retransmit_at_, now + first_wait_);
}

void Outbox::send_plain(Place place, bool of_state, Packer& packer, Time now) {
  Lane& lane = place->second;
  put(lane, of_state, 0, packer);
  paced_until_ = std::max(paced_until_, now) + gap_between_plain(context_.settings);
  if (!of_state) {
    lane.once.pop_front();
    --once_count_;
    review(place);
  } else if (lane.reminders > 0) {
    context_.unanswered.insert(place->first);
    reminders_.emplace(now + last_reminder / (1 << --lane.reminders), place->first);
  }
}

void Outbox::remind(Time now) {
  while (!reminders_.empty() && reminders_.begin()->first <= now) {
    const Name name = reminders_.extract(reminders_.begin()).mapped();
    const bool is_unanswered = context_.unanswered.erase(name) > 0;
    const Place found = lanes_.find(name);
    if (found == nullptr || found->second.state_is_due) continue;
    if (is_unanswered && terms_.mode != Mode::reliable) {
      repeat(found);
    } else {
      found->second.reminders = 0;
    }
  }
}

// Gives the size of what it sent.
std::size_t Outbox::put(const Lane& lane, bool of_state, std::uint32_t id, Packer& packer) {
  const ByteView message = of_state ? context_.compressor.expand(lane.state) : lane.once.front();
  Stamp stamp{.refresh = terms_.refresh};
  if (id != 0) stamp.id = MessageId{MessageId::ack_desired, terms_.epoch, id};
  if (type_of(message) != MessageType::srefresh) ++context_.counters.messages_sent;
  packer.add(message, stamp);
  return message.size();
}

void Outbox::retransmit(Packer& packer, bool hears_us, Time now) {
  const Settings& settings = context_.settings;
  retransmit_at_ = never;
  std::vector<Place> given_up;
  for (Flight& flight : flights_) {
    Lane& lane = flight.lane->second;
    if (now >= flight.sent + flight.wait) {
      if (!hears_us) flight.tries = std::min(flight.tries, 2);
      if (flight.tries == most_tries) {
        // RFC 8370, 3: state that was not acknowledged is refreshed in full, and soon.
        if (flight.of_state) lane.state_id = 0;
        if (flight.of_state) refresh_at_ = std::min(refresh_at_, now + settings.refresh);
        given_up.push_back(flight.lane);
        continue;
      }
      flight.wait = std::min(2 * flight.wait, longest_back_off * settings.first_retransmission);
      if (flight.tries++ == 1) first_wait_ = std::max(first_wait_, flight.wait);
      flight.sent = now;
      ++context_.counters.retransmissions;
      put(lane, flight.of_state, flight.id, packer);
    }
    retransmit_at_ = std::min(retransmit_at_, flight.sent + flight.wait);
  }
  for (const Place place : given_up) conclude(place);
}

void Outbox::repeat_refused() {
  std::ranges::sort(refused_);
  for (const Place place : lanes_.entries()) {
    const std::uint32_t id = place->second.state_id;
    if (id != 0 && std::ranges::binary_search(refused_, id)) repeat(place);
  }
  refused_ = std::vector<std::uint32_t>();
  repeat_refused_at_ = never;
}

void Outbox::start_refreshing(Time now) {
  refresh_at_ = lanes_.empty() ? never : now + context_.jittered(terms_.refresh);
  if (!unrefreshed_.empty()) return;
  for (const Place place : lanes_.entries()) unrefreshed_.push_back(place->first);
}

// Queues the next refresh of the round, ahead of the rest: one Srefresh, or one state in full. An
// Srefresh is acknowledged like any message, so that loss alone never lets state expire.
void Outbox::refresh_some() {
  const std::size_t most_ids = (room_in_packet(context_.settings) - header_size - 8) / 4;
  const std::size_t queued = ready_.size();
  IdList list{.epoch = terms_.epoch};
  while (!unrefreshed_.empty() && list.ids.size() < most_ids && ready_.size() == queued) {
    const Place place = lanes_.find(unrefreshed_.back());
    unrefreshed_.pop_back();
    if (place == nullptr) continue;
    const Lane& lane = place->second;
    if (lane.state.empty() || lane.parked || lane.state_is_due || lane.flight != 0) continue;
    if (lane.state_id == 0) {
      repeat(place);
    } else {
      list.ids.push_back(lane.state_id);
    }
  }
  if (unrefreshed_.empty()) unrefreshed_.shrink_to_fit();

  if (!list.ids.empty()) {
    const Place place = &lanes_.obtain(Name::serial(++serial_)).first;
    place->second.once.push_back(
        compose(MessageType::srefresh, [&](FrameWriter& out) { out.add(Slot::id_list, list); }));
    ++once_count_;
    review(place);
  }
  for (std::size_t added = ready_.size() - queued; added > 0; --added) {
    ready_.push_front(ready_.back());
    ready_.pop_back();
  }
}

}  // namespace hydrant::session
