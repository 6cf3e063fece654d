// The way in: checks each packet, finds whose it is, and hands it to that Peer.
#include "southbound/rsvp/session/speaker.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/layouts.hpp"
#include "southbound/rsvp/session/integrity.hpp"
#include "southbound/rsvp/session/peer.hpp"

namespace hydrant::session {
namespace {

using namespace rsvp;

// What an IP packet holds, less what is added to a message as it leaves.
constexpr std::size_t longest_message = 65'000;

struct Adjacency {
  NeighbourId id;
  Neighbour neighbour;
  ReplayGuard guard;
  IpAddress router_id;       // of a neighbour on a link, if it is known
  bool is_stranger = false;  // nobody added it: it spoke first
  bool preserved = false;
  std::optional<Time> last_heard;
  std::optional<Peer> peer;  // none while the link is down
};

// The Path that a Resv or PathErr is an answer to.
std::optional<Name> path_answered_by(const Message& message) {
  if (std::holds_alternative<Resv>(message)) return subject_of(message)->name.path();
  const auto* error = std::get_if<PathErr>(&message);
  if (error == nullptr || error->senders.empty()) return std::nullopt;
  return Name::of(Name::Kind::path, error->session, error->senders.front().sender);
}

Bytes handshake(MessageType type, const Challenge& challenge) {
  return compose(type, [&](FrameWriter& out) { out.add(Slot::challenge, challenge); });
}

Bytes fence_notice(const Context& context) {
  return compose(MessageType::notify, [&](FrameWriter& out) {
    out.add(Slot::error,
            ErrorSpec{.node = context.settings.address, .code = ErrorCode::policy_control});
    out.add(Slot::fence, Fence{context.newest_token.value()});
  });
}

}  // namespace

class Speaker::Core {
 public:
  explicit Core(Settings settings) : context(std::move(settings)) {}

  Adjacency& at(NeighbourId id) { return adjacencies.at(id.value()); }

  NeighbourId add(const Neighbour& neighbour) {
    if (Adjacency* known = find(neighbour.interface, neighbour.address)) {
      if (known->is_stranger) adopt(*known);
      return known->id;
    }
    Adjacency& added = adjacencies.emplace_back();
    by_address_.insert(hash_of(neighbour.interface, neighbour.address), added);
    added.id = NeighbourId(adjacencies.size() - 1);
    added.neighbour = neighbour;
    if (neighbour.local.is_unspecified()) added.neighbour.local = context.settings.address;
    wakes.push_back(never);
    connect(added);
    return added.id;
  }

  void set_router_id(Adjacency& adjacency, const IpAddress& router_id) {
    const auto [first, last] = aliases_.equal_range(adjacency.router_id);
    const auto earlier =
        std::find_if(first, last, [&](const auto& alias) { return alias.second == &adjacency; });
    if (earlier != last) aliases_.erase(earlier);
    adjacency.router_id = router_id;
    if (!router_id.is_unspecified()) aliases_.emplace(router_id, &adjacency);
  }

  void connect(Adjacency& adjacency) {
    adjacency.peer.emplace(context, adjacency.id, adjacency.neighbour);
    if (adjacency.preserved) adjacency.peer->preserve();
    reschedule(adjacency);
  }

  void reschedule(const Adjacency& adjacency) {
    Time& wake = wakes[adjacency.id.value()];
    wake = adjacency.peer ? adjacency.peer->next_wake() : never;
    if (adjacency.peer && adjacency.guard.has_challenge()) wake = at_once;
  }

  void each_due(Time now, auto visit) {
    for (std::size_t i = 0; i < wakes.size(); ++i) {
      if (wakes[i] > now) continue;
      visit(adjacencies[i]);
      reschedule(adjacencies[i]);
    }
  }

  // `bytes` are the packet's payload, or one message of its Bundle.
  void receive(ByteView bytes, const Packet& packet, Time now, std::vector<Event>& events) {
    Result<Frame> frame = split(bytes, context.settings.code_points);
    if (frame && !frame->checksum_is_right())
      frame = fail(ErrorKind::malformed, "its checksum is wrong");
    if (!frame) return drop(&Counters::malformed, packet, frame.error().message, now);

    if (frame->header.type == MessageType::bundle) {
      for (const ByteView message : frame->bundled) receive(message, packet, now, events);
    } else if (frame->header.type == MessageType::challenge) {
      respond(*frame, packet, now);
    } else {
      receive(*frame, packet, now, events);
    }
  }

  Context context;
  std::deque<Adjacency> adjacencies;
  std::vector<Time> wakes;        // of each adjacency, together so that a turn scans little memory
  std::vector<Packet> responses;  // to challenges, which may come from anyone
  Bytes scratch;

 private:
  void receive(const Frame& frame, const Packet& packet, Time now, std::vector<Event>& events) {
    std::optional<Integrity> integrity;
    if (context.settings.keys) {
      Result<Integrity> verified = verify(frame, packet, *context.settings.keys);
      if (!verified) return drop(&Counters::unauthentic, packet, verified.error().message, now);
      integrity = std::move(*verified);
      if (frame.header.type == MessageType::response) return on_response(frame, packet, *integrity);
    }
    if (!passes_fence(frame, packet)) return;
    Result<Arrival> arrival = Arrival::read(frame);
    if (!arrival) return drop(&Counters::malformed, packet, arrival.error().message, now);

    const IpAddress sender = sender_of(frame, packet);
    Adjacency* from = find(packet, sender);
    if (from == nullptr && adjacencies.size() >= context.settings.max_neighbours) {
      return drop(&Counters::over_limit, packet, "there are too many neighbours", now);
    }
    if (from == nullptr) {
      from = &at(add({.address = sender}));
      from->is_stranger = true;
    }
    if (!from->peer) return;
    if (!integrity || is_fresh(*from, *integrity, packet, now)) {
      from->last_heard = now;
      deliver(*arrival, *from, packet.interface, now, events);
      for (const Acknowledgement& stray : arrival->acks) hand_to_its_peer(stray, now);
    }
    reschedule(*from);
  }

  // A router drops a message with an old token unacknowledged, so an agent that is only late in
  // getting the new token sends it again. The agent is told the newest token in a Notify.
  bool passes_fence(const Frame& frame, const Packet& packet) {
    const auto fence = read_optional<Fence>(frame, Slot::fence);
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

  // A router's second address keeps an adjacency for what is particular to it: its Hellos, which
  // have an instance of their own, and its sequence numbers. All else goes to the router's.
  void deliver(Arrival& arrival, Adjacency& from, InterfaceId interface, Time now,
               std::vector<Event>& events) {
    if (!from.is_stranger) return from.peer->receive(arrival, now, events);
    const IpAddress& address = from.neighbour.address;
    if (arrival.greeting) {
      from.peer->receive(arrival, now, events);
      const auto [first, last] = aliases_.equal_range(address);
      for (auto alias = first; alias != last; ++alias) {
        Adjacency& owner = *alias->second;
        if (owner.peer) owner.peer->borrow_hello(arrival, address, now, events);
        reschedule(owner);
      }
      return;
    }
    if (arrival.message) learn_alias(address, *arrival.message);
    Adjacency* owner = owner_of(address, interface);
    if (owner == nullptr) return from.peer->receive(arrival, now, events);
    // Requests of two instances from our one address would look like restarts.
    if (owner->neighbour.interface == routed) from.peer->wait_to_be_greeted();
    owner->last_heard = now;
    if (owner->peer) owner->peer->receive(arrival, now, events);
    reschedule(*owner);
  }

  // Of parallel links to one router, it is the one that the packet came in by.
  Adjacency* owner_of(const IpAddress& address, InterfaceId interface) {
    const auto [first, last] = aliases_.equal_range(address);
    const auto found = std::find_if(first, last, [interface](const auto& alias) {
      const InterfaceId its = alias.second->neighbour.interface;
      return its == interface || its == routed;
    });
    return found == last ? nullptr : found->second;
  }

  // RFC 2205, 3.1.4 and 3.1.7: a Resv or PathErr comes from the very hop that the Path went to.
  void learn_alias(const IpAddress& address, const Message& message) {
    const std::optional<Name> path = path_answered_by(message);
    if (!path) return;
    const auto was_sent_path = [&path](const Adjacency& adjacency) {
      return adjacency.neighbour.interface == routed && adjacency.peer &&
             adjacency.peer->is_sent(*path);
    };
    const Adjacency* known = owner_of(address, routed);
    if (known != nullptr && was_sent_path(*known)) return;
    const auto owner = std::ranges::find_if(adjacencies, was_sent_path);
    if (owner == adjacencies.end() || owner->neighbour.address == address) return;
    aliases_.erase(address);
    aliases_.emplace(address, &*owner);
  }

  // The engine has named it, so it is a neighbour in its own right.
  void adopt(Adjacency& stranger) {
    stranger.is_stranger = false;
    if (stranger.peer && aliases_.contains(stranger.neighbour.address)) {
      stranger.peer->greet_at_once();
      reschedule(stranger);
    }
  }

  // An Ack has no RSVP_HOP, and a router may send it from any of its addresses. The epoch, which is
  // another toward each neighbour, tells whose it is.
  void hand_to_its_peer(const Acknowledgement& ack, Time now) {
    for (Adjacency& adjacency : adjacencies) {
      if (adjacency.peer && adjacency.peer->take(ack, now)) return reschedule(adjacency);
    }
  }

  // RFC 2961, 4.5: a Path's IP source is its head-end, and only RSVP_HOP names the neighbour.
  static IpAddress sender_of(const Frame& frame, const Packet& packet) {
    const auto hop = read_optional<RsvpHop>(frame, Slot::hop);
    const bool names_sender = hop && *hop && !(*hop)->address.is_unspecified() &&
                              frame.header.type != MessageType::recovery_path;
    return names_sender ? (*hop)->address : packet.source;
  }

  Adjacency* find(const Packet& packet, const IpAddress& sender) {
    for (const InterfaceId interface : {packet.interface, routed}) {
      Adjacency* found = find(interface, sender);
      if (found == nullptr && !packet.router_alert) found = find(interface, packet.source);
      if (found != nullptr) return found;
    }
    return nullptr;
  }

  Adjacency* find(InterfaceId interface, const IpAddress& address) {
    return by_address_.find(hash_of(interface, address), [&](const Adjacency& known) {
      return known.neighbour.interface == interface && known.neighbour.address == address;
    });
  }

  static std::uint32_t hash_of(InterfaceId interface, const IpAddress& address) {
    return std::hash<IpAddress>()(address) + interface.value();
  }

  bool is_fresh(Adjacency& from, const Integrity& integrity, const Packet& packet, Time now) {
    const ReplayGuard::Verdict verdict = from.guard.check(integrity, now);
    if (verdict == ReplayGuard::Verdict::replayed) {
      drop(&Counters::unauthentic, packet, "it is a copy of an earlier one", now);
    }
    return verdict == ReplayGuard::Verdict::fresh;
  }

  // RFC 2747, 4.3. A challenge is not signed, so it is answered without a trace of who asked.
  void respond(const Frame& frame, const Packet& packet, Time now) {
    const auto challenge = read_optional<Challenge>(frame, Slot::challenge);
    const auto& keys = context.settings.keys;
    const Key* key = keys && challenge && *challenge ? keys->find((*challenge)->key_id) : nullptr;
    if (key == nullptr)
      return drop(&Counters::unauthentic, packet, "it challenges no key of ours", now);
    if (responses.size() >= context.settings.max_neighbours) return;
    const Adjacency* known = find(packet, packet.source);
    if (known && !known->peer) return;
    const Neighbour asker =
        known ? known->neighbour : Neighbour{routed, packet.source, context.settings.address};
    Packer(context, asker, false, responses)
        .add(handshake(MessageType::response, **challenge), {.key = key});
  }

  void on_response(const Frame& frame, const Packet& packet, const Integrity& integrity) {
    const auto echoed = read_optional<Challenge>(frame, Slot::challenge);
    Adjacency* from = find(packet, packet.source);
    if (!from || !from->peer || !echoed || !*echoed) return;
    if (from->guard.on_response(integrity, **echoed)) from->peer->greet_at_once();
    reschedule(*from);
  }

  void drop(std::uint64_t Counters::*counter, const Packet& packet, std::string_view why,
            Time now) {
    ++(context.counters.*counter);
    context.complain(packet.source, why, now);
  }

  Index<Adjacency> by_address_;
  std::multimap<IpAddress, Adjacency*> aliases_;  // by a second address of their router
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
  core_->set_router_id(core_->at(id), router_id);
}

Result<> Speaker::send(NeighbourId to, const Message& message) {
  Adjacency& adjacency = core_->at(to);
  Context& context = core_->context;
  Bytes& bytes = core_->scratch;
  bytes.clear();
  const Result<> done =
      append(bytes, message, context.settings.code_points, adjacency.neighbour.local);
  if (!done) return done;
  if (bytes.size() > longest_message) {
    return fail(ErrorKind::too_large, "a message of {} bytes does not fit an IP packet",
                bytes.size());
  }
  if (!adjacency.peer) return {};
  if (!adjacency.peer->send(subject_of(message), bytes)) {
    ++context.counters.over_limit;
    return fail(ErrorKind::too_large, "{} already has {} states and messages of ours, the limit",
                adjacency.neighbour.address.text(), context.settings.max_states);
  }
  core_->reschedule(adjacency);
  return {};
}

std::size_t Speaker::room() const {
  return room_in_packet(core_->context.settings);
}

void Speaker::forget(NeighbourId from, const Message& tear) {
  Adjacency& adjacency = core_->at(from);
  const std::optional<Subject> subject = subject_of(tear);
  if (adjacency.peer && subject) adjacency.peer->forget(*subject, tear);
  core_->reschedule(adjacency);
}

void Speaker::abandon(NeighbourId to, const Message& tear) {
  Adjacency& adjacency = core_->at(to);
  const std::optional<Subject> subject = subject_of(tear);
  if (adjacency.peer && subject) adjacency.peer->abandon(subject->name);
  core_->reschedule(adjacency);
}

void Speaker::withdraw(NeighbourId to, const Message& message) {
  Adjacency& adjacency = core_->at(to);
  const std::optional<Subject> subject = subject_of(message);
  if (adjacency.peer && subject) adjacency.peer->withdraw(subject->name);
  core_->reschedule(adjacency);
}

// Routers may have dropped the Hellos that had the old token.
void Speaker::set_fencing_token(FencingToken token) {
  core_->context.own_token = token;
  for (Adjacency& adjacency : core_->adjacencies) {
    if (adjacency.peer) adjacency.peer->greet_at_once();
    core_->reschedule(adjacency);
  }
}

FencingToken Speaker::newest_fencing_token() const {
  return core_->context.newest_token;
}

std::optional<Time> Speaker::last_heard(NeighbourId id) const {
  return core_->at(id).last_heard;
}

void Speaker::preserve(NeighbourId id) {
  Adjacency& adjacency = core_->at(id);
  adjacency.preserved = true;
  if (adjacency.peer) adjacency.peer->preserve();
}

void Speaker::set_link(NeighbourId id, bool up) {
  Adjacency& adjacency = core_->at(id);
  if (up == adjacency.peer.has_value()) return;
  if (up) return core_->connect(adjacency);
  adjacency.peer.reset();
  core_->reschedule(adjacency);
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
  core_->each_due(now, [&](Adjacency& adjacency) {
    const std::size_t before = events.size();
    adjacency.peer->advance(now, events);
    const bool went_down = events.size() > before && events[before].kind == Event::Kind::down;
    if (went_down) adjacency.guard.start_over();
  });
  return events;
}

std::vector<Packet> Speaker::flush(Time now) {
  std::vector<Packet> packets = std::exchange(core_->responses, {});
  core_->each_due(now, [&](Adjacency& adjacency) {
    if (const auto challenge = adjacency.guard.take_challenge()) {
      Packer(core_->context, adjacency.neighbour, false, packets)
          .add(handshake(MessageType::challenge, *challenge));
    }
    adjacency.peer->flush(now, packets);
  });
  return packets;
}

Time Speaker::next_wake() const {
  if (!core_->responses.empty()) return at_once;
  return core_->wakes.empty() ? never : std::ranges::min(core_->wakes);
}

std::size_t Speaker::backlog(NeighbourId id) const {
  const std::optional<Peer>& peer = core_->at(id).peer;
  return peer ? peer->backlog() : 0;
}

std::size_t Speaker::backlog() const {
  std::size_t total = 0;
  for (const Adjacency& adjacency : core_->adjacencies) total += backlog(adjacency.id);
  return total;
}

const Counters& Speaker::counters() const {
  return core_->context.counters;
}

}  // namespace hydrant::session
