#include "southbound/rsvp/session/outbox.hpp"

#include <algorithm>
#include <utility>

namespace hydrant::session {
namespace {

using namespace rsvp;
using Mode = DeliveryParameters::Mode;

// A message is given up after this many tries. They take about half a minute in all, as the seven
// slower tries of RFC 8370 do. With only seven, one message in 78,000 would be lost on a link that
// loses a fifth of its packets.
constexpr int most_tries = 32;

// A neighbour may have this many messages unacknowledged even when Settings::burst is used up.
constexpr std::size_t least_window = 4;

// Messages to a plain neighbour, which acknowledges nothing, are rate-limited. The limit allows a
// burst of about this many messages.
constexpr int plain_burst = 32;

// Some routers drop the first packet toward a next hop, and a plain neighbour sends no
// acknowledgements that would reveal the loss. Until a Resv answers a new Path, the Path is
// therefore sent again after waits of 1, 2 and 4 s.
constexpr std::uint8_t early_resends_of_a_path = 3;
constexpr std::chrono::seconds last_early_resend_delay{4};

// Changes are sent before refreshes. While both are waiting, one send in this many is a refresh, so
// that a steady flow of changes cannot hold refreshes up for ever.
constexpr unsigned sends_per_refresh = 4;

// A MESSAGE_ID_LIST has its object header, flags and epoch, and then the identifiers.
constexpr std::size_t id_list_overhead = 8;
constexpr std::size_t id_size = 4;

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
  if (!classification) ++serial_;
  const StateKey key = classification ? classification->key : StateKey::serial(serial_);
  const auto [entry, is_new] = streams_.find_or_insert(key);
  const Handle handle = &entry;
  Stream& stream = handle->second;
  const std::size_t limit = context_.settings.max_states;
  // A message that changes or removes an existing state is exempt from the limit.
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

// Replaces a stream's state, or removes it if `state` is empty.
void Outbox::set_state(Handle handle, CompressedMessage state) {
  Stream& stream = handle->second;
  if (!stream.is_suspended && stream.state == state) return;
  if (stream.pending_id != 0 && transmission_with(stream.pending_id)->is_state) {
    // The old version is still unacknowledged, so it is kept as a message for retransmission.
    transmission_with(stream.pending_id)->is_state = false;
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

// Removes the old Paths and Resvs that `set_state` moved to the stream's messages.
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
  if (stream.pending_id != 0 && !transmission_with(stream.pending_id)->is_state) {
    end_transmission(stream);
  }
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
  if (parameters_ == parameters) return;
  parameters_ = parameters;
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

// Queues a stream that has something to send, or erases one that holds nothing. Call it after any
// change to a stream, and do not use the handle afterwards.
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

// Stops waiting for the stream's acknowledgement, if it is waiting for one.
void Outbox::end_transmission(Stream& stream) {
  if (stream.pending_id == 0) return;
  const auto transmission = transmission_with(stream.pending_id);
  stream.pending_id = 0;
  bytes_in_flight_ -= transmission->size;
  context_.bytes_in_flight -= transmission->size;
  unacknowledged_.erase(transmission);
  if (unacknowledged_.empty()) retransmit_at_ = never;
}

// Finishes with the stream's unacknowledged message, which has been acknowledged or given up.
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
    // NACKs are collected, and later matched to their states in one scan. That avoids keeping an
    // index of all states by identifier.
    if (nacked_ids_.size() < streams_.size()) nacked_ids_.push_back(ack.of.id);
    resend_nacked_at_ = std::min(resend_nacked_at_, now + least_wait);
    return;
  }
  const auto found = transmission_with(ack.of.id);
  if (found == unacknowledged_.end()) return;
  // Karn's rule: only a message that was sent once gives a sample of the round-trip time.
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
    if (!unrefreshed_.empty()) {
      if (!send_queue_.empty()) ++send_count_;
      if (send_queue_.empty() || send_count_ % sends_per_refresh == 0) queue_next_refresh();
    }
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

// Returns when the next message may be sent. That is `never` if there is nothing to send, or if the
// window is full.
Time Outbox::next_send_time() const {
  const Settings& settings = context_.settings;
  if (parameters_.mode == Mode::unknown || (send_queue_.empty() && unrefreshed_.empty())) {
    return never;
  }
  if (parameters_.mode != Mode::reliable) {
    return std::max(at_once, paced_until_ - plain_burst * gap_between_plain(settings));
  }
  const bool is_congested = context_.bytes_in_flight >= settings.burst;
  const std::size_t window =
      is_congested ? std::min(least_window, settings.window) : settings.window;
  return unacknowledged_.size() < window ? at_once : never;
}

// Sends the next message of a stream that has just left the send queue.
void Outbox::send_next(Handle handle, Packer& packer, Time now) {
  Stream& stream = handle->second;
  const bool is_state = stream.messages.empty();
  if (is_state && !stream.state_is_due) {
    enqueue_or_erase(handle);
    return;
  }
  if (is_state) stream.state_is_due = false;
  if (parameters_.mode == Mode::silent && handle->first.kind == StateKey::Kind::hose) {
    ++held_streams_;
    return;
  }
  if (is_state && refresh_at_ == never) refresh_at_ = now + context_.jittered(parameters_.refresh);

  if (parameters_.mode != Mode::reliable) {
    send_plain(handle, is_state, packer, now);
    return;
  }
  // Identifier 0 means "no identifier", so it is skipped when the counter wraps.
  ++last_id_;
  if (last_id_ == 0) last_id_ = 1;
  const std::size_t size = pack(stream, is_state, last_id_, packer);
  stream.pending_id = last_id_;
  if (is_state) stream.state_id = last_id_;
  unacknowledged_.push_back({handle, last_id_, is_state, 1, size, now, retransmission_timeout_});
  bytes_in_flight_ += size;
  context_.bytes_in_flight += size;
  retransmit_at_ = std::min(retransmit_at_, now + retransmission_timeout_);
}

// Sends a message without a MESSAGE_ID, and schedules the early resend of a new Path.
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
    --stream.early_resends;
    early_resends_.emplace(now + last_early_resend_delay / (1 << stream.early_resends),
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

// Hands a stream's message to the packer, with a MESSAGE_ID unless `id` is 0. Returns its size.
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
      // While the neighbour is unresponsive, the count of tries is held down, so that the message
      // is not given up.
      if (!is_responsive) transmission.tries = std::min(transmission.tries, 2);
      if (transmission.tries == most_tries) {
        // A state that was never acknowledged is refreshed in full, and within the ordinary refresh
        // period instead of the slow one (RFC 8370, 3).
        if (transmission.is_state) {
          stream.state_id = 0;
          refresh_at_ = std::min(refresh_at_, now + settings.refresh);
        }
        given_up.push_back(transmission.stream);
        continue;
      }
      transmission.wait =
          std::min(2 * transmission.wait, longest_back_off * settings.first_retransmission);
      if (transmission.tries == 1) {
        retransmission_timeout_ = std::max(retransmission_timeout_, transmission.wait);
      }
      ++transmission.tries;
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

// Schedules the next round of refreshes. If the previous round has finished, also starts a new one
// by listing every stream in `unrefreshed_`.
void Outbox::start_refresh_round(Time now) {
  refresh_at_ = streams_.empty() ? never : now + context_.jittered(parameters_.refresh);
  if (!unrefreshed_.empty()) return;
  for (const Handle handle : streams_.entries()) unrefreshed_.push_back(handle->first);
}

// Puts the round's next refresh at the front of the send queue. That is one Srefresh, or one state
// in full. An Srefresh is acknowledged like any other message, so that packet loss alone never lets
// state expire.
void Outbox::queue_next_refresh() {
  const std::size_t most_ids =
      (room_in_packet(context_.settings) - header_size - id_list_overhead) / id_size;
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
    ++serial_;
    const Handle handle = &streams_.find_or_insert(StateKey::serial(serial_)).first;
    handle->second.messages.push_back(compose(
        MessageType::srefresh, [&](FrameWriter& out) { out.add(ObjectType::id_list, list); }));
    ++message_count_;
    enqueue_or_erase(handle);
  }
  // Move what was just queued from the back to the front.
  for (std::size_t added = send_queue_.size() - queued; added > 0; --added) {
    send_queue_.push_front(send_queue_.back());
    send_queue_.pop_back();
  }
}

}  // namespace hydrant::session
