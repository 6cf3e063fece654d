#include "southbound/rsvp/session/adjacency.hpp"

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/error_text.hpp"
#include "southbound/rsvp/codec/layouts.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;
using std::chrono::milliseconds;
using Mode = DeliveryParameters::Mode;
using Status = HelloExchange::Status;
using Verdict = RestartDetector::Verdict;

constexpr std::size_t ack_size = 12;  // the bytes in a MESSAGE_ID_ACK object

// Hydrant's MESSAGE_ID epoch is the low 24 bits of its Hello instance. A neighbour that sees both
// numbers change can thus tell that there was one restart, and not two.
std::uint32_t epoch_of(std::uint32_t instance) {
  return instance & 0xffffff;
}

// Copies the objects of the given classes, whatever their C-Types, in the order of the frame.
void copy_objects(const Frame& frame, std::initializer_list<ObjectType> object_types,
                  FrameWriter& out) {
  for (const ObjectView& object : frame.objects) {
    const auto matches = [&](ObjectType object_type) {
      if (object.format != nullptr) return object.format->object_type == object_type;
      const ObjectCode code = first_format(object_type).wide;
      return !code.is_private() && code.class_number == object.code.class_number;
    };
    if (std::ranges::any_of(object_types, matches)) out.add_encoded(object.whole);
  }
}

// Returns the shortest tear for the state that a Path installs, or that a Resv installs for its nth
// filter.
Bytes tear_of(const Frame& frame, std::size_t nth_filter) {
  const bool is_path = frame.header.type == MessageType::path;
  return compose(is_path ? MessageType::path_tear : MessageType::resv_tear, [&](FrameWriter& out) {
    if (is_path) {
      copy_objects(frame, {ObjectType::session, ObjectType::hop, ObjectType::sender_template}, out);
      return;
    }
    copy_objects(frame,
                 {ObjectType::session, ObjectType::hop, ObjectType::piece, ObjectType::style}, out);
    std::size_t passed = 0;
    for (const ObjectView& object : frame.objects) {
      if (!object.is(ObjectType::filter)) continue;
      if (passed == nth_filter) {
        out.add_encoded(object.whole);
        return;
      }
      ++passed;
    }
  });
}

// Returns whether the stored state came in a later message than `incoming` (RFC 2961, 4.5).
bool is_out_of_order(const IncomingMessage& incoming, const Inbox::State& held) {
  return held.id && incoming.id && static_cast<std::int32_t>(*held.id - incoming.id->id) > 0;
}

// Returns whether the message is an error that rejects MESSAGE_ID as unknown (RFC 2961, 4.8). The
// speaker's owner is not told of such an error. The error lacks the refresh-reduction flag, so the
// delivery mode becomes `plain` and our state is sent again without MESSAGE_IDs.
bool refuses_message_id(const Message& message) {
  const auto refuses = [](const auto& m) {
    if constexpr (requires { m.error; }) {
      return m.error.code == ErrorCode::unknown_class &&
             m.error.value >> 8 == first_format(ObjectType::message_id).wide.class_number;
    }
    return false;
  };
  return std::visit(refuses, message);
}

}  // namespace

Adjacency::Adjacency(Context& context, NeighbourId id, const Neighbour& neighbour)
    : context_(context),
      id_(id),
      neighbour_(neighbour),
      hellos_(context, context.settings.requires_hellos && neighbour.interface != routed),
      outbox_(context),
      inbox_(context.random()) {
  update_delivery_parameters();
}

bool Adjacency::send(const std::optional<Classification>& classification, ByteView message) {
  if (!outbox_.add(classification, message)) return false;
  if (classification && classification->effect == Classification::Effect::removes &&
      classification->key.kind == StateKey::Kind::path) {
    inbox_.erase_resvs_of(classification->key);
  }
  return true;
}

void Adjacency::forget(const Classification& classification, const Message& tear) {
  for (const StateRef& ref : states_in(classification, tear)) {
    inbox_.forget_shared_id(ref.key);
    erase(ref.key);
  }
}

// Removes a received state. Removing a Path also stops the Resvs that answer it.
void Adjacency::erase(const StateKey& key) {
  inbox_.erase(key);
  if (key.kind == StateKey::Kind::path) outbox_.drop_resvs_of(key);
}

void Adjacency::abandon(const StateKey& key) {
  outbox_.drop(key);
  if (key.kind == StateKey::Kind::path) inbox_.erase_resvs_of(key);
}

void Adjacency::withdraw(const StateKey& key) {
  abandon(key);
  outbox_.discard_messages(key);
}

void Adjacency::receive(IncomingMessage& incoming, Time now, std::vector<Event>& events) {
  if (incoming.hello_message) on_hello(*incoming.hello_message, neighbour_.address, now, events);
  if (incoming.id && !on_epoch(incoming.id->epoch, now, events)) return;
  reduces_refresh_ = (incoming.frame->header.flags & reduces_refresh) != 0;
  const bool was_down = hellos_.status() == Status::down;
  hellos_.on_traffic(*reduces_refresh_, now);
  if (was_down && hellos_.status() != Status::down) events.push_back({Event::Kind::up, id_});
  update_delivery_parameters();

  std::erase_if(incoming.acks, [&](const Acknowledgement& ack) { return take_ack(ack, now); });
  if (incoming.id && is_duplicate(*incoming.id, now)) {
    acknowledge(*incoming.id);
    return;
  }
  if (!accept(incoming, now, events) || !incoming.id) return;
  inbox_.received_ids.insert(incoming.id->id);
  acknowledge(*incoming.id);
}

// A Hello from an alias (another address of the neighbour's router) is ignored if the neighbour
// sends Hellos from its own address, because only those show that this particular link works. Only
// one alias is monitored at a time, because each alias may have a different Hello instance.
void Adjacency::receive_alias_hello(const IncomingMessage& hello, const IpAddress& from, Time now,
                                    std::vector<Event>& events) {
  if (hello_source_ == neighbour_.address) return;
  if (hello_source_ != from && hellos_.status() == Status::up) return;
  on_hello(*hello.hello_message, from, now, events);
  if (!reduces_refresh_.has_value()) {
    reduces_refresh_ = (hello.frame->header.flags & reduces_refresh) != 0;
  }
  update_delivery_parameters();
}

bool Adjacency::take_ack(const Acknowledgement& ack, Time now) {
  if (ack.of.epoch != outbox_.parameters().epoch) return false;
  outbox_.on_acknowledgement(ack, now);
  return true;
}

// Returns whether the neighbour derives its epoch from its Hello instance, as Hydrant does. Other
// routers may change one of the two and keep the other.
bool Adjacency::numbers_change_together() const {
  const auto instance = instance_.number();
  return instance && epoch_.number() == epoch_of(*instance);
}

void Adjacency::on_hello(const HelloMessage& hello_message, const IpAddress& from, Time now,
                         std::vector<Event>& events) {
  if (neighbour_.plain) return;
  if (hello_source_ != from) instance_.forget();
  hello_source_ = from;
  const std::uint32_t instance = hello_message.hello.source_instance;
  const bool ends_epoch = numbers_change_together();
  const Verdict verdict = instance_.observe(instance, now);
  if (verdict == Verdict::previous) return;
  if (hellos_.status() != Status::up) events.push_back({Event::Kind::up, id_});
  if (from == neighbour_.address) {
    hellos_.on_hello(hello_message, now);
  } else {
    hellos_.on_alias_hello(hello_message, now);
  }
  restart_deadline_ = never;
  if (verdict != Verdict::changed) return;

  events.push_back({Event::Kind::restarted, id_});
  // If the epoch already matches the new instance, other messages have overtaken this Hello since
  // the restart. The state that they installed is new, so it is not marked as stale.
  if (epoch_.number() == epoch_of(instance)) {
    outbox_.resend_all(Outbox::Resvs::immediately);
    return;
  }
  if (ends_epoch) {
    epoch_.retire(now);
  } else {
    epoch_.forget();
  }
  on_restart(now);
}

// Checks a message's epoch for a restart. Returns false if the message is from before a restart.
bool Adjacency::on_epoch(std::uint32_t epoch, Time now, std::vector<Event>& events) {
  const bool ends_instance = numbers_change_together();
  const Verdict verdict = epoch_.observe(epoch, now);
  if (verdict == Verdict::changed) {
    events.push_back({Event::Kind::restarted, id_});
    if (ends_instance) {
      instance_.retire(now);
    } else {
      instance_.forget();
    }
    on_restart(now);
  }
  return verdict != Verdict::previous;
}

// Helps a neighbour to recover from a restart (RFC 3473, 9.5.3).
void Adjacency::on_restart(Time now) {
  inbox_.mark_all_stale(now + milliseconds(hellos_.last().restart.recovery_ms));
  // The messages that are queued for a restarted agent answer its predecessor's requests. They are
  // discarded, or the agent would take them for answers to its own.
  const bool is_agent = hellos_.last().restart.restart_ms == RestartCapability::for_ever;
  if (is_agent) outbox_.discard_messages();
  outbox_.resend_all(Outbox::Resvs::after_path);
}

// Returns whether the message has been accepted before, and refreshes any state that it installed.
// If no such state is held, only a retransmission counts as a duplicate, and a refresh counts as
// new. The two differ in that a retransmission asks for an acknowledgement.
bool Adjacency::is_duplicate(const MessageId& id, Time now) {
  return inbox_.refresh(id.id, now) ||
         ((id.flags & MessageId::ack_desired) != 0 && inbox_.received_ids.contains(id.id));
}

void Adjacency::acknowledge(const MessageId& id) {
  if ((id.flags & MessageId::ack_desired) != 0) {
    acks_.push_back({.negative = false, .of = {0, id.epoch, id.id}});
  }
}

// Acts on a new message. Returns false if the message is dropped and must not be acknowledged.
bool Adjacency::accept(IncomingMessage& incoming, Time now, std::vector<Event>& events) {
  for (const IdList& list : incoming.summaries) on_summary(list, now);
  if (incoming.rejection) reject(*incoming.frame, *incoming.rejection, now);
  if (!incoming.message || refuses_message_id(*incoming.message)) return true;

  const std::optional<Classification> classification = classify(*incoming.message);
  if (classification && !apply(*classification, incoming, now)) return false;
  ++context_.counters.messages_received;
  events.push_back({Event::Kind::message, id_, std::move(incoming.message)});
  return true;
}

// Refreshes each state that an Srefresh lists, and sends a NACK for each identifier that matches no
// state (RFC 2961, 5.4).
void Adjacency::on_summary(const IdList& list, Time now) {
  const bool is_current = list.epoch == epoch_.number();
  for (const std::uint32_t id : list.ids) {
    if (is_current && inbox_.refresh(id, now)) continue;
    if (is_current) inbox_.received_ids.erase(id);
    acks_.push_back({.negative = true, .of = {0, list.epoch, id}});
  }
}

// Returns the states that a message is about. One Resv may list an old LSP and a new one, and
// either may outlive the other (RFC 3209, 4.6.4). A filter after the first therefore has a state of
// its own if it answers an unmerged Path that we send. If we send no Path for the filter, it keeps
// any state that it already has. All other filters, such as those that answer a merged Path, belong
// to the first filter's state.
Adjacency::StateRefs Adjacency::states_in(const Classification& classification,
                                          const Message& message) const {
  StateRefs refs{StateRef{classification.key}};
  const auto add_filters = [&](const auto& resv) {
    if (resv.style == Style::wildcard_filter) return;
    for (std::size_t nth = 1; nth < resv.flows.size(); ++nth) {
      if (!resv.flows[nth].filter) continue;
      StateKey key = StateKey::of(StateKey::Kind::resv, resv.session, *resv.flows[nth].filter);
      key.piece = resv.piece;
      const bool has_own_state = outbox_.has(key.path()) ? outbox_.has_unmerged_path(key.path())
                                                         : inbox_.find(key) != nullptr;
      if (has_own_state) refs.push_back({key, nth});
    }
  };
  if (const auto* resv = std::get_if<Resv>(&message)) add_filters(*resv);
  if (const auto* tear = std::get_if<ResvTear>(&message)) add_filters(*tear);
  return refs;
}

// Installs or removes the message's states. Returns false, and changes nothing, if the message is
// out of order or the neighbour has too many states.
bool Adjacency::apply(const Classification& classification, const IncomingMessage& incoming,
                      Time now) {
  const StateRefs refs = states_in(classification, *incoming.message);
  std::size_t new_states = 0;
  for (const StateRef& ref : refs) {
    const Inbox::State* held = inbox_.find(ref.key);
    if (held == nullptr) {
      ++new_states;
    } else if (is_out_of_order(incoming, *held)) {
      ++context_.counters.out_of_order;
      return false;
    }
  }
  if (classification.effect == Classification::Effect::removes) {
    for (const StateRef& ref : refs) erase(ref.key);
  }
  if (classification.effect != Classification::Effect::installs) return true;

  if (inbox_.size() + new_states > context_.settings.max_states) {
    ++context_.counters.over_limit;
    context_.log_drop(neighbour_.address, "it has as many states as one neighbour may", now);
    return false;
  }
  for (const StateRef& ref : refs) store(ref, refs.size() > 1, incoming, now);
  return true;
}

// Stores one received state. If the state is a Path that is new, or that has come back after the
// neighbour's restart, our Resvs that answer the Path are sent again.
void Adjacency::store(const StateRef& ref, bool shares_id, const IncomingMessage& incoming,
                      Time now) {
  if (ref.key.kind == StateKey::Kind::resv) {
    if (!context_.unanswered_paths.empty()) context_.unanswered_paths.erase(ref.key.path());
  } else if (const Inbox::State* held = inbox_.find(ref.key); !held || held->is_stale) {
    outbox_.resend_resvs_of(ref.key);
  }
  Inbox::State state{.tear = context_.compressor.compress(tear_of(*incoming.frame, ref.nth_filter)),
                     .refresh_ms = incoming.refresh_ms,
                     .shares_id = shares_id};
  if (incoming.id) state.id = incoming.id->id;
  inbox_.store(ref.key, std::move(state), now);
}

Result<Message> Adjacency::read_tear(const CompressedMessage& compressed) {
  const ByteView tear = context_.compressor.expand(compressed);
  Frame frame{.header = {type_of(tear)}, .code_points = context_.settings.code_points};
  return split_objects(tear.subspan(header_size), frame).and_then([&] { return assemble(frame); });
}

// Answers a Path or Resv with an error (RFC 2205, 3.10). The answer copies the message's objects as
// bytes, because we may be unable to decode them.
void Adjacency::reject(const Frame& frame, ErrorSpec error, Time now) {
  ++context_.counters.malformed;
  context_.log_drop(neighbour_.address, error_text(error), now);
  error.node = context_.settings.address;
  const bool is_path = frame.header.type == MessageType::path;
  const Bytes answer =
      compose(is_path ? MessageType::path_err : MessageType::resv_err, [&](FrameWriter& out) {
        copy_objects(frame, {ObjectType::session}, out);
        if (!is_path) out.add(ObjectType::hop, RsvpHop{neighbour_.local});
        out.add(ObjectType::error, error);
        if (is_path) {
          copy_objects(frame, {ObjectType::sender_template, ObjectType::tspec, ObjectType::leaf},
                       out);
        } else {
          copy_objects(frame, {ObjectType::style, ObjectType::flowspec, ObjectType::filter}, out);
        }
      });
  if (answer.size() > room_in_packet(context_.settings) || !outbox_.add(std::nullopt, answer)) {
    ++context_.counters.over_limit;
  }
}

void Adjacency::advance(Time now, std::vector<Event>& events) {
  if (now >= hellos_.dead_at()) {
    hellos_.declare_down();
    outbox_.requeue_unacknowledged();
    events.push_back({Event::Kind::down, id_});
    restart_deadline_ = now + milliseconds(hellos_.last().restart.restart_ms);
  }
  if (now < next_expiry()) return;
  if (restart_deadline_ != never) {
    // The neighbour's Restart Time has passed, so all its state expires (RFC 8370, 3). It may still
    // be running, unaware of the failure. A new Hello instance makes it send everything again.
    restart_deadline_ = never;
    inbox_.mark_all_stale(now);
    hellos_.new_instance();
    update_delivery_parameters();
  }
  for (const auto& [key, compressed] : inbox_.expire(now)) {
    erase(key);
    Result<Message> tear = read_tear(compressed);
    if (tear) events.push_back({Event::Kind::expired, id_, std::move(*tear)});
  }
}

void Adjacency::flush(Time now, std::vector<Packet>& out) {
  Packer packer(context_, neighbour_, outbox_.parameters().mode == Mode::reliable, out);
  if (!neighbour_.plain) hellos_.transmit(packer, now);
  update_delivery_parameters();

  const std::size_t most_acks = (room_in_packet(context_.settings) - header_size) / ack_size;
  for (std::span rest(acks_); !rest.empty();) {
    const auto some = rest.first(std::min(rest.size(), most_acks));
    rest = rest.subspan(some.size());
    packer.add(compose(MessageType::ack, [some](FrameWriter& ack) {
      for (const Acknowledgement& one : some) ack.add(ObjectType::ack, one);
    }));
  }
  acks_.clear();
  if (hellos_.status() != Status::down) outbox_.transmit(packer, !hellos_.is_overdue(now), now);
  packer.finish();
}

Time Adjacency::next_wake() const {
  if (!acks_.empty()) return at_once;
  const Time hello_at = neighbour_.plain ? never : hellos_.next_wake();
  const Time send_at = hellos_.status() == Status::down ? never : outbox_.next_wake();
  return std::min({hello_at, hellos_.dead_at(), next_expiry(), send_at});
}

// Chooses the delivery mode and the refresh period, as the table in adjacency.hpp says.
void Adjacency::update_delivery_parameters() {
  const Settings& settings = context_.settings;
  DeliveryParameters parameters{.refresh = settings.refresh, .epoch = epoch_of(hellos_.instance())};
  if (neighbour_.plain || reduces_refresh_ == false) {
    parameters.mode = Mode::plain;
  } else if (hellos_.status() != Status::unheard || hellos_.initial_requests_failed()) {
    parameters.mode = reduces_refresh_ ? Mode::reliable : Mode::silent;
  }
  if (parameters.mode == Mode::reliable &&
      (hellos_.last().capability.flags & Capability::refresh_independent) != 0) {
    parameters.refresh = settings.slow_refresh;
  }
  outbox_.set_parameters(parameters);
}

// Returns whether the neighbour's state is exempt from expiry.
bool Adjacency::is_preserved() const {
  return preserved_ || hellos_.last().restart.restart_ms == RestartCapability::for_ever;
}

// Nothing expires while a neighbour that is down may still be restarting (RFC 3473, 9.3).
Time Adjacency::next_expiry() const {
  if (is_preserved()) return never;
  return restart_deadline_ != never ? restart_deadline_ : inbox_.next_expiry();
}

}  // namespace hydrant::session
