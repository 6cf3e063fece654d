#include "southbound/rsvp/session/peer.hpp"

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/error_text.hpp"
#include "southbound/rsvp/codec/layouts.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;
using std::chrono::milliseconds;
using Mode = Terms::Mode;
using Status = Hellos::Status;
using Verdict = Incarnation::Verdict;

constexpr std::size_t ack_size = 12;

// Ours is part of our Hello instance, so that a neighbour can tell that both speak of one restart.
std::uint32_t epoch_of(std::uint32_t instance) {
  return instance & 0xffffff;
}

// Copies the objects of some classes, whatever their C-Types, in the order of the frame.
void copy_objects(const Frame& frame, std::initializer_list<Slot> slots, FrameWriter& out) {
  for (const ObjectView& object : frame.objects) {
    const auto matches = [&](Slot slot) {
      if (object.form != nullptr) return object.form->slot == slot;
      const Code code = first_form(slot).wide;
      return !code.is_private() && code.class_number == object.code.class_number;
    };
    if (std::ranges::any_of(slots, matches)) out.add_encoded(object.whole);
  }
}

// The least that names what a Path set up, or what a Resv did for its nth filter.
Bytes tear_of(const Frame& frame, std::size_t nth_filter) {
  const bool is_path = frame.header.type == MessageType::path;
  return compose(is_path ? MessageType::path_tear : MessageType::resv_tear, [&](FrameWriter& out) {
    if (is_path) return copy_objects(frame, {Slot::session, Slot::hop, Slot::sender_template}, out);
    copy_objects(frame, {Slot::session, Slot::hop, Slot::piece, Slot::style}, out);
    std::size_t passed = 0;
    for (const ObjectView& object : frame.objects) {
      if (object.is(Slot::filter) && passed++ == nth_filter) return out.add_encoded(object.whole);
    }
  });
}

// RFC 2961, 4.5.
bool is_overtaken(const Arrival& arrival, const Inbox::State& held) {
  return held.id && arrival.id && static_cast<std::int32_t>(*held.id - arrival.id->id) > 0;
}

// RFC 2961, 4.8. The same error shows that the neighbour is plain, and so the message goes again.
bool refuses_message_id(const Message& message) {
  const auto refuses = [](const auto& m) {
    if constexpr (requires { m.error; }) {
      return m.error.code == ErrorCode::unknown_class &&
             m.error.value >> 8 == first_form(Slot::message_id).wide.class_number;
    }
    return false;
  };
  return std::visit(refuses, message);
}

}  // namespace

Peer::Peer(Context& context, NeighbourId id, const Neighbour& neighbour)
    : context_(context),
      id_(id),
      neighbour_(neighbour),
      hellos_(context, context.settings.requires_hellos && neighbour.interface != routed),
      outbox_(context),
      inbox_(context.random()) {
  review_terms();
}

bool Peer::send(const std::optional<Subject>& subject, ByteView message) {
  if (!outbox_.add(subject, message)) return false;
  if (subject && subject->effect == Subject::Effect::ends &&
      subject->name.kind == Name::Kind::path) {
    inbox_.erase_answers(subject->name);
  }
  return true;
}

void Peer::forget(const Subject& subject, const Message& tear) {
  for (const Part& part : parts_of(subject, tear)) {
    inbox_.forget_list_with(part.name);
    erase(part.name);
  }
}

void Peer::erase(const Name& name) {
  inbox_.erase(name);
  if (name.kind == Name::Kind::path) outbox_.drop_answers(name);
}

void Peer::abandon(const Name& name) {
  outbox_.drop(name);
  if (name.kind == Name::Kind::path) inbox_.erase_answers(name);
}

void Peer::withdraw(const Name& name) {
  abandon(name);
  outbox_.discard_messages(name);
}

void Peer::receive(Arrival& arrival, Time now, std::vector<Event>& events) {
  if (arrival.greeting) on_greeting(*arrival.greeting, neighbour_.address, now, events);
  if (arrival.id && !on_epoch(arrival.id->epoch, now, events)) return;
  reduces_refresh_ = (arrival.frame->header.flags & reduces_refresh) != 0;
  const bool was_down = hellos_.status() == Status::down;
  hellos_.on_traffic(*reduces_refresh_, now);
  if (was_down && hellos_.status() != Status::down) events.push_back({Event::Kind::up, id_});
  review_terms();

  std::erase_if(arrival.acks, [&](const Acknowledgement& ack) { return take(ack, now); });
  if (arrival.id && is_repeat(*arrival.id, now)) return acknowledge(*arrival.id);
  if (!accept(arrival, now, events) || !arrival.id) return;
  inbox_.heard.insert(arrival.id->id);
  acknowledge(*arrival.id);
}

// A neighbour's own Hellos say more, as they tell one link from its parallel ones. Otherwise one
// address is followed, since each may have another instance.
void Peer::borrow_hello(const Arrival& hello, const IpAddress& from, Time now,
                        std::vector<Event>& events) {
  if (greeter_ == neighbour_.address) return;
  if (greeter_ != from && hellos_.status() == Status::up) return;
  on_greeting(*hello.greeting, from, now, events);
  if (!reduces_refresh_.has_value())
    reduces_refresh_ = (hello.frame->header.flags & reduces_refresh) != 0;
  review_terms();
}

bool Peer::take(const Acknowledgement& ack, Time now) {
  if (ack.of.epoch != outbox_.terms().epoch) return false;
  outbox_.on_acknowledgement(ack, now);
  return true;
}

// Hydrant's speakers make one from the other. Another router may change either alone.
bool Peer::numbers_change_together() const {
  const auto instance = instance_.number();
  return instance && epoch_.number() == epoch_of(*instance);
}

void Peer::on_greeting(const Greeting& greeting, const IpAddress& from, Time now,
                       std::vector<Event>& events) {
  if (neighbour_.plain) return;
  if (greeter_ != from) instance_.forget();
  greeter_ = from;
  const std::uint32_t instance = greeting.hello.source_instance;
  const bool ends_epoch = numbers_change_together();
  const Verdict verdict = instance_.hear(instance, now);
  if (verdict == Verdict::former) return;
  if (hellos_.status() != Status::up) events.push_back({Event::Kind::up, id_});
  if (from == neighbour_.address) {
    hellos_.on_greeting(greeting, now);
  } else {
    hellos_.on_borrowed_greeting(greeting, now);
  }
  give_up_at_ = never;
  if (verdict != Verdict::changed) return;

  events.push_back({Event::Kind::restarted, id_});
  // All that it has sent us may be from after the restart, with the Hello late.
  if (epoch_.number() == epoch_of(instance)) return outbox_.repeat_all(Outbox::Resvs::too);
  ends_epoch ? epoch_.retire(now) : epoch_.forget();
  on_restart(now);
}

// False for a message from before a restart.
bool Peer::on_epoch(std::uint32_t epoch, Time now, std::vector<Event>& events) {
  const bool ends_instance = numbers_change_together();
  const Verdict verdict = epoch_.hear(epoch, now);
  if (verdict == Verdict::changed) {
    events.push_back({Event::Kind::restarted, id_});
    ends_instance ? instance_.retire(now) : instance_.forget();
    on_restart(now);
  }
  return verdict != Verdict::former;
}

// RFC 3473, 9.5.3.
void Peer::on_restart(Time now) {
  inbox_.doubt_all(now + milliseconds(hellos_.last().restart.recovery_ms));
  // An agent that has restarted would take old answers for those to its new questions.
  const bool is_agent = hellos_.last().restart.restart_ms == RestartCapability::for_ever;
  if (is_agent) outbox_.discard_messages();
  outbox_.repeat_all(Outbox::Resvs::once_asked);
}

// A refresh of state that is gone is no repeat, and does not ask for an acknowledgement.
bool Peer::is_repeat(const MessageId& id, Time now) {
  return inbox_.refresh(id.id, now) ||
         ((id.flags & MessageId::ack_desired) != 0 && inbox_.heard.contains(id.id));
}

void Peer::acknowledge(const MessageId& id) {
  if ((id.flags & MessageId::ack_desired) != 0) acks_.push_back({false, {0, id.epoch, id.id}});
}

// False for a message that is dropped, and so not acknowledged.
bool Peer::accept(Arrival& arrival, Time now, std::vector<Event>& events) {
  for (const IdList& list : arrival.summaries) on_summary(list, now);
  if (arrival.rejection) reject(*arrival.frame, *arrival.rejection, now);
  if (!arrival.message || refuses_message_id(*arrival.message)) return true;

  const std::optional<Subject> subject = subject_of(*arrival.message);
  if (subject && !apply(*subject, arrival, now)) return false;
  ++context_.counters.messages_received;
  events.push_back({Event::Kind::message, id_, std::move(arrival.message)});
  return true;
}

// RFC 2961, 5.4.
void Peer::on_summary(const IdList& list, Time now) {
  const bool is_current = list.epoch == epoch_.number();
  for (const std::uint32_t id : list.ids) {
    if (is_current && inbox_.refresh(id, now)) continue;
    if (is_current) inbox_.heard.erase(id);
    acks_.push_back({true, {0, list.epoch, id}});
  }
}

// RFC 3209, 4.6.4: one Resv may list the old LSP and the new, and either may outlive the other. So
// each filter that answers a Path of its own, or has had a Resv of its own, has its own state. The
// senders of a merged Path are all part of the first one's.
Peer::Parts Peer::parts_of(const Subject& subject, const Message& message) const {
  Parts parts{Part{subject.name}};
  const auto add_filters = [&](const auto& resv) {
    if (resv.style == Style::wildcard_filter) return;
    for (std::size_t nth = 1; nth < resv.flows.size(); ++nth) {
      if (!resv.flows[nth].filter) continue;
      Name name = Name::of(Name::Kind::resv, resv.session, *resv.flows[nth].filter);
      name.piece = resv.piece;
      const bool has_own_state = outbox_.has(name.path()) ? outbox_.has_unmerged_path(name.path())
                                                          : inbox_.find(name) != nullptr;
      if (has_own_state) parts.push_back({name, nth});
    }
  };
  if (const auto* resv = std::get_if<Resv>(&message)) add_filters(*resv);
  if (const auto* tear = std::get_if<ResvTear>(&message)) add_filters(*tear);
  return parts;
}

bool Peer::apply(const Subject& subject, const Arrival& arrival, Time now) {
  const Parts parts = parts_of(subject, *arrival.message);
  std::size_t new_states = 0;
  for (const Part& part : parts) {
    const Inbox::State* held = inbox_.find(part.name);
    if (held == nullptr) {
      ++new_states;
    } else if (is_overtaken(arrival, *held)) {
      ++context_.counters.out_of_order;
      return false;
    }
  }
  if (subject.effect == Subject::Effect::ends) {
    for (const Part& part : parts) erase(part.name);
  }
  if (subject.effect != Subject::Effect::sets) return true;

  if (inbox_.size() + new_states > context_.settings.max_states) {
    ++context_.counters.over_limit;
    context_.complain(neighbour_.address, "it has as many states as one neighbour may", now);
    return false;
  }
  for (const Part& part : parts) hold(part, parts.size() > 1, arrival, now);
  return true;
}

void Peer::hold(const Part& part, bool is_listed, const Arrival& arrival, Time now) {
  if (part.name.kind == Name::Kind::resv) {
    if (!context_.unanswered.empty()) context_.unanswered.erase(part.name.path());
  } else if (const Inbox::State* held = inbox_.find(part.name); !held || held->in_doubt) {
    outbox_.repeat_answers(part.name);
  }
  Inbox::State state{.tear = context_.compressor.compress(tear_of(*arrival.frame, part.nth_filter)),
                     .refresh_ms = arrival.refresh_ms,
                     .is_listed = is_listed};
  if (arrival.id) state.id = arrival.id->id;
  inbox_.hold(part.name, std::move(state), now);
}

Result<Message> Peer::read_tear(const CompressedMessage& compressed) {
  const ByteView tear = context_.compressor.expand(compressed);
  Frame frame{.header = {type_of(tear)}, .code_points = context_.settings.code_points};
  return split_objects(tear.subspan(header_size), frame).and_then([&] { return assemble(frame); });
}

// RFC 2205, 3.10. The error is made of the message's own objects, as we may not be able to read
// them.
void Peer::reject(const Frame& frame, ErrorSpec error, Time now) {
  ++context_.counters.malformed;
  context_.complain(neighbour_.address, error_text(error), now);
  error.node = context_.settings.address;
  const bool is_path = frame.header.type == MessageType::path;
  const Bytes answer =
      compose(is_path ? MessageType::path_err : MessageType::resv_err, [&](FrameWriter& out) {
        copy_objects(frame, {Slot::session}, out);
        if (!is_path) out.add(Slot::hop, RsvpHop{neighbour_.local});
        out.add(Slot::error, error);
        if (is_path)
          return copy_objects(frame, {Slot::sender_template, Slot::tspec, Slot::leaf}, out);
        copy_objects(frame, {Slot::style, Slot::flowspec, Slot::filter}, out);
      });
  if (answer.size() > room_in_packet(context_.settings) || !outbox_.add(std::nullopt, answer)) {
    ++context_.counters.over_limit;
  }
}

void Peer::advance(Time now, std::vector<Event>& events) {
  if (now >= hellos_.dead_at()) {
    hellos_.declare_down();
    outbox_.recall();
    events.push_back({Event::Kind::down, id_});
    give_up_at_ = now + milliseconds(hellos_.last().restart.restart_ms);
  }
  if (now < next_expiry()) return;
  if (give_up_at_ != never) {
    // RFC 8370, 3. It may not have missed us, so a new instance has it send everything again.
    give_up_at_ = never;
    inbox_.doubt_all(now);
    hellos_.new_instance();
    review_terms();
  }
  for (const auto& [name, compressed] : inbox_.expire(now)) {
    erase(name);
    Result<Message> tear = read_tear(compressed);
    if (tear) events.push_back({Event::Kind::expired, id_, std::move(*tear)});
  }
}

void Peer::flush(Time now, std::vector<Packet>& out) {
  Packer packer(context_, neighbour_, outbox_.terms().mode == Mode::reliable, out);
  if (!neighbour_.plain) hellos_.transmit(packer, now);
  review_terms();

  const std::size_t most_acks = (room_in_packet(context_.settings) - header_size) / ack_size;
  for (std::span rest(acks_); !rest.empty();) {
    const auto some = rest.first(std::min(rest.size(), most_acks));
    rest = rest.subspan(some.size());
    packer.add(compose(MessageType::ack, [some](FrameWriter& ack) {
      for (const Acknowledgement& one : some) ack.add(Slot::ack, one);
    }));
  }
  acks_.clear();
  if (hellos_.status() != Status::down) outbox_.transmit(packer, !hellos_.is_overdue(now), now);
  packer.finish();
}

Time Peer::next_wake() const {
  if (!acks_.empty()) return at_once;
  return std::min({neighbour_.plain ? never : hellos_.next_wake(), hellos_.dead_at(), next_expiry(),
                   hellos_.status() == Status::down ? never : outbox_.next_wake()});
}

void Peer::review_terms() {
  const Settings& settings = context_.settings;
  Terms terms{.refresh = settings.refresh, .epoch = epoch_of(hellos_.instance())};
  if (neighbour_.plain || reduces_refresh_ == false) {
    terms.mode = Mode::plain;
  } else if (hellos_.status() != Status::unheard || hellos_.out_of_patience()) {
    terms.mode = reduces_refresh_ ? Mode::reliable : Mode::silent;
  }
  if (terms.mode == Mode::reliable &&
      (hellos_.last().capability.flags & Capability::refresh_independent) != 0) {
    terms.refresh = settings.slow_refresh;
  }
  outbox_.set_terms(terms);
}

bool Peer::is_preserved() const {
  return preserved_ || hellos_.last().restart.restart_ms == RestartCapability::for_ever;
}

// RFC 3473, 9.3: nothing expires while a neighbour may still be restarting.
Time Peer::next_expiry() const {
  if (is_preserved()) return never;
  return give_up_at_ != never ? give_up_at_ : inbox_.next_expiry();
}

}  // namespace hydrant::session
