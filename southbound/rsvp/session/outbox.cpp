#include "southbound/rsvp/session/outbox.hpp"

#include <algorithm>
#include <utility>

namespace hydrant::session {
namespace {

using namespace rsvp;
using Mode = DeliveryParameters::Mode;

// About half a minute, as in RFC 8370. Its seven tries would lose one message in 78,000 where a
// fifth of all packets are lost.
constexpr int most_tries = 32;

// What a neighbour may have in flight even when others have used up Settings::burst.
constexpr std::size_t least_window = 4;

constexpr int plain_burst = 32;

// Some routers drop the first packet toward a next hop. So a new Path to a plain neighbour does not
// wait for its refresh, but goes again after 1, 2 and 4 s unless it has been answered.
constexpr std::uint8_t early_resends_of_a_path = 3;
constexpr std::chrono::seconds last_early_resend_delay{4};

Duration gap_between_plain(const Settings& settings) {
  return Duration(std::chrono::seconds(1)) / settings.plain_rate;
}

}  // namespace

Outbox::Outbox(Context& context)
    : context_(context),
      streams_(StateKeyHash{context.random()}),
      retransmission_timeout_(context.settings.first_retransmission) {}

Outbox::~Outbox() {
  context_.bytes_in_flight -= bytes_in_flight_;
  for (const auto& [time, key] : early_resends_) context_.unanswered_paths.erase(key);
}

bool Outbox::add(const std::optional<Classification>& classification, ByteView message) {
  const auto effect = classification ? classification->effect : Classification::Effect::informs;
  const auto [entry, is_new] =
      streams_.obtain(classification ? classification->key : StateKey::serial(++serial_));
  const Handle handle = &entry;
  Stream& stream = handle->second;
  const std::size_t limit = context_.settings.max_states;
  // What changes or ends a state is never refused.
  const bool is_exempt = effect != Classification::Effect::informs && !stream.state.empty();
  const bool fits = is_exempt || (message_count_ < limit && (!is_new || streams_.size() <= limit));

  if (fits && effect == Classification::Effect::installs) {
    set_state(handle, context_.compressor.compress(message));
    stream.is_merged = classification->is_merged;
  } else if (fits) {
    if (effect == Classification::Effect::removes) set_state(handle, {});
    stream.messages.push_back(message);
    ++message_count_;
  }
  enqueue_or_erase(handle);
  return fits;
}

bool Outbox::has_unmerged_path(const StateKey& key) const {
  const Handle handle = streams_.find(key);
  return handle != nullptr && !handle->second.state.empty() && !handle->second.is_merged;
}

std::vector<Outbox::Transmission>::iterator Outbox::transmission_with(std::uint32_t id) {
  return std::ranges::find(unacknowledged_, id, &Transmission::id);
}

void Outbox::set_state(Handle handle, CompressedMessage state) {
  Stream& stream = handle->second;
  if (!stream.is_suspended && stream.state == state) return;
  if (stream.pending_id != 0 &&
      std::exchange(transmission_with(stream.pending_id)->is_state, false)) {
    stream.messages.push_front(context_.compressor.expand(stream.state));
    ++message_count_;
  }
  stream.state = std::move(state);
  stream.state_is_due = !stream.state.empty();
  stream.state_id = 0;
  stream.is_suspended = false;
  if (handle->first.kind == StateKey::Kind::path) stream.early_resends = early_resends_of_a_path;
}

void Outbox::drop(Handle handle) {
  Stream& stream = handle->second;
  end_transmission(stream);
  set_state(handle, {});
  drop_old_versions(stream);
  enqueue_or_erase(handle);
}

// A state that was replaced or ended while in flight has waited among the lane's messages.
void Outbox::drop_old_versions(Stream& stream) {
  message_count_ -= stream.messages.remove_if([](const Bytes& message) {
    return type_of(message) == MessageType::path || type_of(message) == MessageType::resv;
  });
}

void Outbox::drop(const StateKey& key) {
  if (const Handle handle = streams_.find(key)) drop(handle);
}

void Outbox::discard_messages(Handle handle) {
  Stream& stream = handle->second;
  if (stream.pending_id != 0 && !transmission_with(stream.pending_id)->is_state)
    end_transmission(stream);
  message_count_ -= stream.messages.remove_if([](const Bytes&) { return true; });
  enqueue_or_erase(handle);
}

void Outbox::discard_messages(const StateKey& key) {
  if (const Handle handle = streams_.find(key)) discard_messages(handle);
}

void Outbox::discard_messages() {
  for (const Handle handle : streams_.entries()) discard_messages(handle);
}

void Outbox::drop_resvs_of(const StateKey& path) {
  for (const Handle handle : resvs_of(path, streams_)) drop(handle);
}

void Outbox::resend_resvs_of(const StateKey& path) {
  for (const Handle handle : resvs_of(path, streams_)) resend(handle);
}

void Outbox::set_parameters(const DeliveryParameters& parameters) {
  if (std::exchange(parameters_, parameters) == parameters) return;
  refresh_at_ = never;
  resend_all(Resvs::immediately);
}

void Outbox::resend_all(Resvs resvs) {
  requeue_unacknowledged();
  held_streams_ = 0;
  for (const Handle handle : streams_.entries()) {
    Stream& stream = handle->second;
    stream.is_suspended = resvs == Resvs::after_path && handle->first.kind == StateKey::Kind::resv;
    stream.state_is_due = !stream.is_suspended && !stream.state.empty();
    stream.state_id = 0;
    enqueue_or_erase(handle);
  }
}

void Outbox::requeue_unacknowledged() {
  while (!unacknowledged_.empty()) {
    const Transmission transmission = unacknowledged_.front();
    transmission.stream->second.state_is_due |= transmission.is_state;
    end_transmission(transmission.stream->second);
    drop_old_versions(transmission.stream->second);
    enqueue_or_erase(transmission.stream);
  }
}

void Outbox::resend(Handle handle) {
  Stream& stream = handle->second;
  stream.state_is_due = !stream.state.empty();
  stream.is_suspended = false;
  enqueue_or_erase(handle);
}

// Queues a lane that has something to send, and drops one that is empty.
void Outbox::enqueue_or_erase(Handle handle) {
  Stream& stream = handle->second;
  if (stream.is_queued || stream.pending_id != 0) return;
  if (stream.state_is_due || !stream.messages.empty()) {
    stream.is_queued = true;
    send_queue_.push_back(handle);
  } else if (stream.state.empty()) {
    streams_.erase(*handle);
  }
}

// Ends the lane's flight, if it has one.
void Outbox::end_transmission(Stream& stream) {
  if (stream.pending_id == 0) return;
  const auto transmission = transmission_with(std::exchange(stream.pending_id, 0));
  bytes_in_flight_ -= transmission->size;
  context_.bytes_in_flight -= transmission->size;
  unacknowledged_.erase(transmission);
  if (unacknowledged_.empty()) retransmit_at_ = never;
}

// Is done with the message that the lane has in flight.
void Outbox::finish_message(Handle handle) {
  Stream& stream = handle->second;
  if (!transmission_with(stream.pending_id)->is_state) {
    stream.messages.pop_front();
    --message_count_;
  }
  end_transmission(stream);
  enqueue_or_erase(handle);
}

void Outbox::on_acknowledgement(const Acknowledgement& ack, Time now) {
  const Duration least_wait = context_.settings.first_retransmission;
  if (ack.negative) {
    // They are looked for together, which saves an index over all state.
    if (nacked_ids_.size() < streams_.size()) nacked_ids_.push_back(ack.of.id);
    resend_nacked_at_ = std::min(resend_nacked_at_, now + least_wait);
    return;
  }
  const auto found = transmission_with(ack.of.id);
  if (found == unacknowledged_.end()) return;
  // Karn's rule: only a message that went once tells how long the way is.
  if (found->tries == 1) {
    round_trip_ += (now - found->sent - round_trip_) / 4;
    retransmission_timeout_ =
        std::clamp(2 * round_trip_, least_wait, longest_back_off * least_wait);
  }
  finish_message(found->stream);
}

void Outbox::transmit(Packer& packer, bool is_responsive, Time now) {
  if (now >= retransmit_at_) retransmit(packer, is_responsive, now);
  resend_unanswered_paths(now);
  if (now >= resend_nacked_at_) resend_nacked();
  if (now >= refresh_at_) start_refresh_round(now);
  while (now >= next_send_time()) {
    // Changes come before refreshes, but do not starve them.
    if (!unrefreshed_.empty() && (send_queue_.empty() || ++send_count_ % 4 == 0))
      queue_next_refresh();
    if (send_queue_.empty()) continue;
    const Handle handle = send_queue_.front();
    send_queue_.pop_front();
    handle->second.is_queued = false;
    send_next(handle, packer, now);
  }
}

Time Outbox::next_wake() const {
  const Time early_resend_at = early_resends_.empty() ? never : early_resends_.begin()->first;
  return std::min(
      {next_send_time(), retransmit_at_, early_resend_at, resend_nacked_at_, refresh_at_});
}

// When another message may go. Where that waits for an acknowledgement, it is `never`.
Time Outbox::next_send_time() const {
  const Settings& settings = context_.settings;
  if (parameters_.mode == Mode::unknown || (send_queue_.empty() && unrefreshed_.empty()))
    return never;
  if (parameters_.mode != Mode::reliable) {
    return std::max(at_once, paced_until_ - plain_burst * gap_between_plain(settings));
  }
  const bool is_congested = context_.bytes_in_flight >= settings.burst;
  const std::size_t window =
      is_congested ? std::min(least_window, settings.window) : settings.window;
  return unacknowledged_.size() < window ? at_once : never;
}

void Outbox::send_next(Handle handle, Packer& packer, Time now) {
  Stream& stream = handle->second;
  const bool is_state = stream.messages.empty();
  if (is_state && !std::exchange(stream.state_is_due, false)) return enqueue_or_erase(handle);
  if (parameters_.mode == Mode::silent && handle->first.kind == StateKey::Kind::hose) {
    ++held_streams_;
    return;
  }
  if (is_state && refresh_at_ == never) refresh_at_ = now + context_.jittered(parameters_.refresh);

  if (parameters_.mode != Mode::reliable) return send_plain(handle, is_state, packer, now);
  if (++last_id_ == 0) ++last_id_;
  const std::size_t size = pack(stream, is_state, last_id_, packer);
  stream.pending_id = last_id_;
  if (is_state) stream.state_id = last_id_;
  unacknowledged_.push_back({handle, last_id_, is_state, 1, size, now, retransmission_timeout_});
  bytes_in_flight_ += size;
  context_.bytes_in_flight += size;
  retransmit_at_ = std::min(retransmit_at_, now + retransmission_timeout_);
}

void Outbox::send_plain(Handle handle, bool is_state, Packer& packer, Time now) {
  Stream& stream = handle->second;
  pack(stream, is_state, 0, packer);
  paced_until_ = std::max(paced_until_, now) + gap_between_plain(context_.settings);
  if (!is_state) {
    stream.messages.pop_front();
    --message_count_;
    enqueue_or_erase(handle);
  } else if (stream.early_resends > 0) {
    context_.unanswered_paths.insert(handle->first);
    early_resends_.emplace(now + last_early_resend_delay / (1 << --stream.early_resends),
                           handle->first);
  }
}

void Outbox::resend_unanswered_paths(Time now) {
  while (!early_resends_.empty() && early_resends_.begin()->first <= now) {
    const StateKey key = early_resends_.extract(early_resends_.begin()).mapped();
    const bool is_unanswered = context_.unanswered_paths.erase(key) > 0;
    const Handle found = streams_.find(key);
    if (found == nullptr || found->second.state_is_due) continue;
    if (is_unanswered && parameters_.mode != Mode::reliable) {
      resend(found);
    } else {
      found->second.early_resends = 0;
    }
  }
}

// Gives the size of what it sent.
std::size_t Outbox::pack(const Stream& stream, bool is_state, std::uint32_t id, Packer& packer) {
  const ByteView message =
      is_state ? context_.compressor.expand(stream.state) : stream.messages.front();
  SendOptions options{.refresh = parameters_.refresh};
  if (id != 0) options.id = MessageId{MessageId::ack_desired, parameters_.epoch, id};
  if (type_of(message) != MessageType::srefresh) ++context_.counters.messages_sent;
  packer.add(message, options);
  return message.size();
}

void Outbox::retransmit(Packer& packer, bool is_responsive, Time now) {
  const Settings& settings = context_.settings;
  retransmit_at_ = never;
  std::vector<Handle> given_up;
  for (Transmission& transmission : unacknowledged_) {
    Stream& stream = transmission.stream->second;
    if (now >= transmission.sent + transmission.wait) {
      if (!is_responsive) transmission.tries = std::min(transmission.tries, 2);
      if (transmission.tries == most_tries) {
        // RFC 8370, 3: state that was not acknowledged is refreshed in full, and soon.
        if (transmission.is_state) stream.state_id = 0;
        if (transmission.is_state) refresh_at_ = std::min(refresh_at_, now + settings.refresh);
        given_up.push_back(transmission.stream);
        continue;
      }
      transmission.wait =
          std::min(2 * transmission.wait, longest_back_off * settings.first_retransmission);
      if (transmission.tries++ == 1)
        retransmission_timeout_ = std::max(retransmission_timeout_, transmission.wait);
      transmission.sent = now;
      ++context_.counters.retransmissions;
      pack(stream, transmission.is_state, transmission.id, packer);
    }
    retransmit_at_ = std::min(retransmit_at_, transmission.sent + transmission.wait);
  }
  for (const Handle handle : given_up) finish_message(handle);
}

void Outbox::resend_nacked() {
  std::ranges::sort(nacked_ids_);
  for (const Handle handle : streams_.entries()) {
    const std::uint32_t id = handle->second.state_id;
    if (id != 0 && std::ranges::binary_search(nacked_ids_, id)) resend(handle);
  }
  nacked_ids_ = std::vector<std::uint32_t>();
  resend_nacked_at_ = never;
}

void Outbox::start_refresh_round(Time now) {
  refresh_at_ = streams_.empty() ? never : now + context_.jittered(parameters_.refresh);
  if (!unrefreshed_.empty()) return;
  for (const Handle handle : streams_.entries()) unrefreshed_.push_back(handle->first);
}

// Queues the next refresh of the round, ahead of the rest: one Srefresh, or one state in full. An
// Srefresh is acknowledged like any message, so that loss alone never lets state expire.
void Outbox::queue_next_refresh() {
  const std::size_t most_ids = (room_in_packet(context_.settings) - header_size - 8) / 4;
  const std::size_t queued = send_queue_.size();
  IdList list{.epoch = parameters_.epoch};
  while (!unrefreshed_.empty() && list.ids.size() < most_ids && send_queue_.size() == queued) {
    const Handle handle = streams_.find(unrefreshed_.back());
    unrefreshed_.pop_back();
    if (handle == nullptr) continue;
    const Stream& stream = handle->second;
    if (stream.state.empty() || stream.is_suspended || stream.state_is_due ||
        stream.pending_id != 0)
      continue;
    if (stream.state_id == 0) {
      resend(handle);
    } else {
      list.ids.push_back(stream.state_id);
    }
  }
  if (unrefreshed_.empty()) unrefreshed_.shrink_to_fit();

  if (!list.ids.empty()) {
    const Handle handle = &streams_.obtain(StateKey::serial(++serial_)).first;
    handle->second.messages.push_back(compose(
        MessageType::srefresh, [&](FrameWriter& out) { out.add(ObjectType::id_list, list); }));
    ++message_count_;
    enqueue_or_erase(handle);
  }
  for (std::size_t added = send_queue_.size() - queued; added > 0; --added) {
    send_queue_.push_front(send_queue_.back());
    send_queue_.pop_back();
  }
}

}  // namespace hydrant::session
