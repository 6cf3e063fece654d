// The speaker checks each packet, finds the neighbour that sent it, and hands it to that
// neighbour's Adjacency.
#include "southbound/rsvp/session/speaker.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/layouts.hpp"
#include "southbound/rsvp/session/adjacency.hpp"
#include "southbound/rsvp/session/alias_table.hpp"
#include "southbound/rsvp/session/integrity.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

// The longest message that may be sent. It is the most that an IP packet holds, minus room for the
// objects that Packer adds.
constexpr std::size_t longest_message = 65'000;

Bytes handshake(MessageType type, const Challenge& challenge) {
  return compose(type, [&](FrameWriter& out) { out.add(ObjectType::challenge, challenge); });
}

// Returns the Notify that tells a replaced agent the newest fencing token.
Bytes fence_notice(const Context& context) {
  return compose(MessageType::notify, [&](FrameWriter& out) {
    out.add(ObjectType::error,
            ErrorSpec{.node = context.settings.address, .code = ErrorCode::policy_control});
    out.add(ObjectType::fence, Fence{context.newest_token.value()});
  });
}

}  // namespace

class Speaker::Core {
 public:
  explicit Core(Settings settings) : context(std::move(settings)) {}

  NeighbourEntry& at(NeighbourId id) { return entries.at(id.value()); }

  NeighbourId add(const Neighbour& neighbour) {
    if (NeighbourEntry* known = find(neighbour.interface, neighbour.address)) {
      if (known->is_discovered) mark_configured(*known);
      return known->id;
    }
    NeighbourEntry& added = entries.emplace_back();
    by_address_.insert(hash_of(neighbour.interface, neighbour.address), added);
    added.id = NeighbourId(entries.size() - 1);
    added.neighbour = neighbour;
    if (neighbour.local.is_unspecified()) added.neighbour.local = context.settings.address;
    wakes.push_back(never);
    connect(added);
    return added.id;
  }

  // Gives the neighbour a new adjacency, when it is added or its link comes back.
  void connect(NeighbourEntry& entry) {
    entry.adjacency.emplace(context, entry.id, entry.neighbour);
    if (entry.preserved) entry.adjacency->preserve();
    reschedule(entry);
  }

  // Updates the neighbour's entry in `wakes`. Call it after anything that changes its adjacency.
  void reschedule(const NeighbourEntry& entry) {
    Time& wake = wakes[entry.id.value()];
    wake = entry.adjacency ? entry.adjacency->next_wake() : never;
    if (entry.adjacency && entry.guard.has_challenge()) wake = at_once;
  }

  // Calls `visit` for each neighbour whose wake time has come.
  void each_due(Time now, auto visit) {
    for (std::size_t i = 0; i < wakes.size(); ++i) {
      if (wakes[i] > now) continue;
      visit(entries[i]);
      reschedule(entries[i]);
    }
  }

  // Processes `bytes`, which are the packet's payload or one message of its Bundle.
  void receive(ByteView bytes, const Packet& packet, Time now, std::vector<Event>& events) {
    Result<Frame> frame = split(bytes, context.settings.code_points);
    if (frame && !frame->checksum_is_right()) {
      frame = fail(ErrorKind::malformed, "its checksum is wrong");
    }
    if (!frame) {
      drop(&Counters::malformed, packet, frame.error().message, now);
      return;
    }

    if (frame->header.type == MessageType::bundle) {
      for (const ByteView message : frame->bundled) receive(message, packet, now, events);
    } else if (frame->header.type == MessageType::challenge) {
      respond(*frame, packet, now);
    } else {
      receive(*frame, packet, now, events);
    }
  }

  Context context;
  std::deque<NeighbourEntry> entries;  // indexed by NeighbourId
  AliasTable aliases;
  // When each neighbour next needs attention, indexed by NeighbourId. These times are kept apart
  // from `entries` so that scanning them is fast.
  std::vector<Time> wakes;
  // The answers to challenges and to replaced agents, which wait for the next flush. They are kept
  // outside the adjacencies because their recipients need not be neighbours.
  std::vector<Packet> responses;
  Bytes scratch;  // for encoding, so that `send` does not allocate each time

 private:
  void receive(const Frame& frame, const Packet& packet, Time now, std::vector<Event>& events) {
    std::optional<Integrity> integrity;
    if (context.settings.keys) {
      Result<Integrity> verified = verify(frame, packet, *context.settings.keys);
      if (!verified) {
        drop(&Counters::unauthentic, packet, verified.error().message, now);
        return;
      }
      integrity = std::move(*verified);
      if (frame.header.type == MessageType::response) {
        on_response(frame, packet, *integrity);
        return;
      }
    }
    if (!passes_fence(frame, packet)) return;
    Result<IncomingMessage> incoming = IncomingMessage::read(frame);
    if (!incoming) {
      drop(&Counters::malformed, packet, incoming.error().message, now);
      return;
    }

    const IpAddress sender = sender_of(frame, packet);
    NeighbourEntry* from = find(packet, sender);
    if (from == nullptr && entries.size() >= context.settings.max_neighbours) {
      drop(&Counters::over_limit, packet, "there are too many neighbours", now);
      return;
    }
    if (from == nullptr) {
      from = &at(add({.address = sender}));
      from->is_discovered = true;
    }
    if (!from->adjacency) return;
    if (!integrity || is_fresh(*from, *integrity, packet, now)) {
      from->last_heard = now;
      deliver(*incoming, *from, packet.interface, now, events);
      for (const Acknowledgement& stray : incoming->acks) route_stray_ack(stray, now);
    }
    reschedule(*from);
  }

  // Checks a message's fencing token, and returns whether to process the message. A router drops a
  // message with an old token, and tells the agent the newest token in a Notify. The dropped
  // message is not acknowledged, so an agent that is merely late in getting the new token
  // retransmits it. The only messages with a token that an agent receives are those Notifys, so an
  // agent notes the token and drops the message.
  bool passes_fence(const Frame& frame, const Packet& packet) {
    const auto fence = read_optional<Fence>(frame, ObjectType::fence);
    if (!fence || !*fence) return true;
    const std::vector<IpAddress>& agents = context.settings.agents;
    if (!agents.empty() && std::ranges::count(agents, packet.source) == 0) return true;

    const FencingToken token((*fence)->token);
    if (is_newer(token, context.newest_token)) context.newest_token = token;
    const bool is_agent = context.settings.outlives_restarts;
    if (is_agent) return false;
    if (token == context.newest_token) return true;

    ++context.counters.fenced;
    const bool is_told = !responses.empty() && responses.back().destination == packet.source;
    if (is_told || responses.size() >= context.settings.max_neighbours) return false;
    const Neighbour agent{routed, packet.source, context.settings.address};
    Packer(context, agent, false, responses).add(fence_notice(context));
    return false;
  }

  // Hands a message to the adjacency that it belongs to. If the sender's address is an alias
  // (another address of a known neighbour), most messages go to that neighbour's adjacency. Hellos
  // go to the alias's own adjacency as well, because they have a Hello instance of their own.
  void deliver(IncomingMessage& incoming, NeighbourEntry& from, InterfaceId interface, Time now,
               std::vector<Event>& events) {
    if (!from.is_discovered) {
      from.adjacency->receive(incoming, now, events);
      return;
    }
    const IpAddress& address = from.neighbour.address;
    if (incoming.hello_message) {
      from.adjacency->receive(incoming, now, events);
      for (NeighbourEntry* owner : aliases.owners_of(address)) {
        if (owner->adjacency) owner->adjacency->receive_alias_hello(incoming, address, now, events);
        reschedule(*owner);
      }
      return;
    }
    if (incoming.message) aliases.learn(address, *incoming.message, entries);
    NeighbourEntry* owner = aliases.owner_of(address, interface);
    if (owner == nullptr) {
      from.adjacency->receive(incoming, now, events);
      return;
    }
    // The alias's adjacency stops sending Hello requests. Otherwise both adjacencies would send
    // them from one address of ours, and the router would mistake their two instances for restarts.
    if (owner->neighbour.interface == routed) from.adjacency->make_hellos_passive();
    owner->last_heard = now;
    if (owner->adjacency) owner->adjacency->receive(incoming, now, events);
    reschedule(*owner);
  }

  // Handles `add` for a neighbour that the speaker had already discovered. If its address is an
  // alias, its Hello requests may have been stopped, so they start again.
  void mark_configured(NeighbourEntry& discovered) {
    discovered.is_discovered = false;
    if (discovered.adjacency && aliases.contains(discovered.neighbour.address)) {
      discovered.adjacency->send_hello_now();
      reschedule(discovered);
    }
  }

  // Finds the adjacency that an acknowledgement is for. An Ack has no RSVP_HOP, and a router may
  // send it from any of its addresses. Our epoch differs for each neighbour, and so identifies the
  // adjacency.
  void route_stray_ack(const Acknowledgement& ack, Time now) {
    for (NeighbourEntry& entry : entries) {
      if (entry.adjacency && entry.adjacency->take_ack(ack, now)) {
        reschedule(entry);
        return;
      }
    }
  }

  // Returns the address of the neighbour that sent a message. The address in RSVP_HOP is preferred
  // to the IP source, because a Path's IP source may be the LSP's head-end (RFC 2961, 4.5).
  static IpAddress sender_of(const Frame& frame, const Packet& packet) {
    const auto hop = read_optional<RsvpHop>(frame, ObjectType::hop);
    const bool names_sender = hop && *hop && !(*hop)->address.is_unspecified() &&
                              frame.header.type != MessageType::recovery_path;
    return names_sender ? (*hop)->address : packet.source;
  }

  // Looks for the sender among the neighbours on the packet's interface, and then among the routed
  // ones. Returns null if it is unknown.
  NeighbourEntry* find(const Packet& packet, const IpAddress& sender) {
    for (const InterfaceId interface : {packet.interface, routed}) {
      NeighbourEntry* found = find(interface, sender);
      if (found == nullptr && !packet.router_alert) found = find(interface, packet.source);
      if (found != nullptr) return found;
    }
    return nullptr;
  }

  NeighbourEntry* find(InterfaceId interface, const IpAddress& address) {
    return by_address_.find(hash_of(interface, address), [&](const NeighbourEntry& known) {
      return known.neighbour.interface == interface && known.neighbour.address == address;
    });
  }

  static std::uint32_t hash_of(InterfaceId interface, const IpAddress& address) {
    return std::hash<IpAddress>()(address) + interface.value();
  }

  // Returns whether a signed message passes the check for replays.
  bool is_fresh(NeighbourEntry& from, const Integrity& integrity, const Packet& packet, Time now) {
    const ReplayGuard::Verdict verdict = from.guard.check(integrity, now);
    if (verdict == ReplayGuard::Verdict::replayed) {
      drop(&Counters::unauthentic, packet, "it is a copy of an earlier one", now);
    }
    return verdict == ReplayGuard::Verdict::fresh;
  }

  // Answers an INTEGRITY challenge (RFC 2747, 4.3). A challenge is not signed, so the speaker keeps
  // no state about its sender.
  void respond(const Frame& frame, const Packet& packet, Time now) {
    const auto challenge = read_optional<Challenge>(frame, ObjectType::challenge);
    const auto& keys = context.settings.keys;
    const Key* key = nullptr;
    if (keys && challenge && *challenge) key = keys->find((*challenge)->key_id);
    if (key == nullptr) {
      drop(&Counters::unauthentic, packet, "it challenges no key of ours", now);
      return;
    }
    if (responses.size() >= context.settings.max_neighbours) return;
    const NeighbourEntry* known = find(packet, packet.source);
    if (known && !known->adjacency) return;
    const Neighbour asker =
        known ? known->neighbour : Neighbour{routed, packet.source, context.settings.address};
    Packer(context, asker, false, responses)
        .add(handshake(MessageType::response, **challenge), {.key = key});
  }

  void on_response(const Frame& frame, const Packet& packet, const Integrity& integrity) {
    const auto echoed = read_optional<Challenge>(frame, ObjectType::challenge);
    NeighbourEntry* from = find(packet, packet.source);
    if (!from || !from->adjacency || !echoed || !*echoed) return;
    if (from->guard.on_response(integrity, **echoed)) from->adjacency->send_hello_now();
    reschedule(*from);
  }

  void drop(std::uint64_t Counters::*counter, const Packet& packet, std::string_view why,
            Time now) {
    ++(context.counters.*counter);
    context.log_drop(packet.source, why, now);
  }

  Index<NeighbourEntry> by_address_;
};

Speaker::Speaker(Settings settings) : core_(std::make_unique<Core>(std::move(settings))) {}
Speaker::Speaker(Speaker&&) noexcept = default;
Speaker& Speaker::operator=(Speaker&&) noexcept = default;
Speaker::~Speaker() = default;

NeighbourId Speaker::add(const Neighbour& neighbour) {
  return core_->add(neighbour);
}

const Neighbour& Speaker::neighbour(NeighbourId id) const {
  return core_->at(id).neighbour;
}

void Speaker::set_router_id(NeighbourId id, const IpAddress& router_id) {
  core_->aliases.set_router_id(core_->at(id), router_id);
}

Result<> Speaker::send(NeighbourId to, const Message& message) {
  NeighbourEntry& entry = core_->at(to);
  Context& context = core_->context;
  Bytes& bytes = core_->scratch;
  bytes.clear();
  const Result<> done = append(bytes, message, context.settings.code_points, entry.neighbour.local);
  if (!done) return done;
  if (bytes.size() > longest_message) {
    return fail(ErrorKind::too_large, "a message of {} bytes does not fit an IP packet",
                bytes.size());
  }
  if (!entry.adjacency) return {};
  if (!entry.adjacency->send(classify(message), bytes)) {
    ++context.counters.over_limit;
    return fail(ErrorKind::too_large, "{} already has {} states and messages of ours, the limit",
                entry.neighbour.address.text(), context.settings.max_states);
  }
  core_->reschedule(entry);
  return {};
}

std::size_t Speaker::room() const {
  return room_in_packet(core_->context.settings);
}

void Speaker::forget(NeighbourId from, const Message& tear) {
  NeighbourEntry& entry = core_->at(from);
  const std::optional<Classification> classification = classify(tear);
  if (entry.adjacency && classification) entry.adjacency->forget(*classification, tear);
  core_->reschedule(entry);
}

void Speaker::abandon(NeighbourId to, const Message& tear) {
  NeighbourEntry& entry = core_->at(to);
  const std::optional<Classification> classification = classify(tear);
  if (entry.adjacency && classification) entry.adjacency->abandon(classification->key);
  core_->reschedule(entry);
}

void Speaker::withdraw(NeighbourId to, const Message& message) {
  NeighbourEntry& entry = core_->at(to);
  const std::optional<Classification> classification = classify(message);
  if (entry.adjacency && classification) entry.adjacency->withdraw(classification->key);
  core_->reschedule(entry);
}

// New Hellos are sent at once, because routers may have dropped the Hellos with the old token.
void Speaker::set_fencing_token(FencingToken token) {
  core_->context.own_token = token;
  for (NeighbourEntry& entry : core_->entries) {
    if (entry.adjacency) entry.adjacency->send_hello_now();
    core_->reschedule(entry);
  }
}

FencingToken Speaker::newest_fencing_token() const {
  return core_->context.newest_token;
}

std::optional<Time> Speaker::last_heard(NeighbourId id) const {
  return core_->at(id).last_heard;
}

void Speaker::preserve(NeighbourId id) {
  NeighbourEntry& entry = core_->at(id);
  entry.preserved = true;
  if (entry.adjacency) entry.adjacency->preserve();
}

void Speaker::set_link(NeighbourId id, bool up) {
  NeighbourEntry& entry = core_->at(id);
  if (up == entry.adjacency.has_value()) return;
  if (up) {
    core_->connect(entry);
  } else {
    entry.adjacency.reset();
    core_->reschedule(entry);
  }
}

void Speaker::set_keys(std::shared_ptr<const Keys> keys) {
  core_->context.settings.keys = std::move(keys);
}

std::vector<Event> Speaker::receive(const Packet& packet, Time now) {
  std::vector<Event> events;
  ++core_->context.counters.packets_received;
  core_->receive(packet.payload, packet, now, events);
  return events;
}

std::vector<Event> Speaker::advance(Time now) {
  std::vector<Event> events;
  core_->each_due(now, [&](NeighbourEntry& entry) {
    const std::size_t before = events.size();
    entry.adjacency->advance(now, events);
    const bool went_down = events.size() > before && events[before].kind == Event::Kind::down;
    if (went_down) entry.guard.reset();
  });
  return events;
}

std::vector<Packet> Speaker::flush(Time now) {
  std::vector<Packet> packets = std::exchange(core_->responses, {});
  core_->each_due(now, [&](NeighbourEntry& entry) {
    if (const auto challenge = entry.guard.take_challenge()) {
      Packer(core_->context, entry.neighbour, false, packets)
          .add(handshake(MessageType::challenge, *challenge));
    }
    entry.adjacency->flush(now, packets);
  });
  return packets;
}

Time Speaker::next_wake() const {
  if (!core_->responses.empty()) return at_once;
  return core_->wakes.empty() ? never : std::ranges::min(core_->wakes);
}

std::size_t Speaker::backlog(NeighbourId id) const {
  const std::optional<Adjacency>& adjacency = core_->at(id).adjacency;
  return adjacency ? adjacency->backlog() : 0;
}

std::size_t Speaker::backlog() const {
  std::size_t total = 0;
  for (const NeighbourEntry& entry : core_->entries) total += backlog(entry.id);
  return total;
}

const Counters& Speaker::counters() const {
  return core_->context.counters;
}

}  // namespace hydrant::session
