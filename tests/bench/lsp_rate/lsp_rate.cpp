// Measures how fast plain RFC 3209 LSPs come up across three routers.
//
//   lsp_rate [COUNT]                        three routers in threads of this process, over loopback
//   lsp_rate COUNT SOURCE HOP... EGRESS     any routers, over raw IP, from an ingress at SOURCE
#include <ctime>
#include <deque>
#include <thread>

#include "southbound/network/router/router.hpp"
#include "southbound/rsvp/session/keys.hpp"
#include "southbound/rsvp/session/speaker.hpp"
#include "southbound/rsvp/transport/raw.hpp"

namespace hydrant {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using rsvp::InterfaceId;

constexpr int routers = 3;

struct Trial {
  std::size_t count;
  IpAddress source;
  std::vector<IpAddress> hops;  // the last is the egress
  session::Settings settings;
  bool plain = false;
  std::size_t window = 256;  // the most LSPs that may be requested and not yet up
};

// Each LSP gets its own LSP ID as well as its own tunnel ID, because some routers tell LSPs apart
// by sender and LSP ID alone.
rsvp::Path path_of(const Trial& trial, std::size_t number) {
  rsvp::Path path{
      .session = {.destination = trial.hops.back(),
                  .extended_tunnel_id = trial.source,
                  .tunnel_id = static_cast<std::uint16_t>(number)},
      .label_request = rsvp::LabelRequest(),
      .attribute =
          rsvp::SessionAttribute{.flags = rsvp::SessionAttribute::shared_explicit, .name = "bench"},
      .senders = {{.sender = {.address = trial.source, .lsp = rsvp::LspId(number)},
                   .tspec = rsvp::Traffic::of(1_mbps),
                   .adspec = rsvp::default_adspec()}}};
  for (const IpAddress& hop : trial.hops) path.route.push_back(rsvp::Hop::strict(hop));
  return path;
}

struct Timestamp {
  Clock::time_point wall = Clock::now();
  std::clock_t cpu = std::clock();
};

// Acts as the ingress until every LSP has its label. Returns the time at which the first label
// arrived, because by then the neighbours have found each other. Returns nothing if the routers
// stop answering.
std::optional<Timestamp> signal(const Trial& trial, transport::Transport& channel) {
  session::Settings settings = trial.settings;
  settings.address = trial.source;
  session::Speaker speaker(settings);
  const auto first = speaker.add({.address = trial.hops.front(), .plain = trial.plain});
  std::optional<Timestamp> start;
  std::vector<bool> is_up(0x10000);
  std::size_t asked = 0;
  std::size_t answered = 0;
  for (auto give_up = Clock::now() + 10s; answered < trial.count;) {
    while (asked < std::min(trial.count, answered + (start ? trial.window : 1))) {
      if (!speaker.send(first, path_of(trial, ++asked))) return {};
    }
    channel.send(speaker.flush(Clock::now()));
    const auto packets = channel.receive(std::min(speaker.next_wake(), give_up));
    const auto now = Clock::now();
    if (now >= give_up || !speaker.advance(now).empty()) return {};
    for (const rsvp::Packet& packet : packets) {
      for (const session::Event& event : speaker.receive(packet, now)) {
        const auto* resv = event.message ? std::get_if<rsvp::Resv>(&*event.message) : nullptr;
        if (!resv || !resv->flows[0].label || is_up[resv->session.tunnel_id]) continue;
        is_up[resv->session.tunnel_id] = true;
        if (++answered == 1) start.emplace();
        give_up = now + 10s;
      }
    }
  }
  return start;
}

// Speaker 0 is the ingress, and link n joins speakers n - 1 and n.
IpAddress address_of(int speaker, int link) {
  return IpAddress::v4(0xc6120000 | link << 8 | speaker);
}

// The sockets of one speaker, which reach the speakers before and after it in the chain.
class ChainTransport final : public transport::Transport {
 public:
  explicit ChainTransport(int position) : position_(position) {}

  void join(const ChainTransport& neighbour) {
    (neighbour.position_ < position_ ? before_ : after_) =
        transport::connect_udp(neighbour.own_->local()).value();
  }
  void send(const std::vector<rsvp::Packet>& packets) override {
    for (const rsvp::Packet& packet : packets) {
      (packet.destination.bytes().back() < position_ ? before_ : after_)->send({packet});
    }
  }
  std::vector<rsvp::Packet> receive(Clock::time_point deadline) override {
    std::vector<rsvp::Packet> packets = own_->receive(deadline);
    if (position_ == 0) return packets;
    for (rsvp::Packet& packet : packets) {
      packet.interface = InterfaceId(packet.source.bytes().back() < position_ ? 1 : 2);
    }
    return packets;
  }
  void interrupt() override { own_->interrupt(); }

 private:
  int position_;
  std::unique_ptr<transport::UdpTransport> own_ = transport::listen_udp({"127.0.0.1", 0}).value();
  std::unique_ptr<transport::UdpTransport> before_;
  std::unique_ptr<transport::UdpTransport> after_;
};

void run_router(const std::stop_token& stop, int position, session::Settings settings,
                ChainTransport& channel) {
  const auto port = [position](int link, int far) {
    return router::InterfaceConfig{address_of(position, link),
                                   address_of(far, link),
                                   address_of(far, 0),
                                   {{.capacity = 100'000_mbps}}};
  };
  settings.address = address_of(position, 0);
  router::Config config{.session = settings, .interfaces = {port(position, position - 1)}};
  if (position < routers) config.interfaces.push_back(port(position + 1, position + 1));
  router::Router router(config);
  const std::stop_callback wake(stop, [&channel] { channel.interrupt(); });
  while (!stop.stop_requested()) {
    channel.send(router.flush(Clock::now()));
    const auto packets = channel.receive(router.next_wake());
    for (const rsvp::Packet& packet : packets) router.receive(packet, Clock::now());
  }
}

bool measure(std::string_view title, const Trial& trial, transport::Transport& channel) {
  const std::optional<Timestamp> start = signal(trial, channel);
  if (!start) {
    fmt::print(stderr, "{}: the routers stopped answering\n", title);
    return false;
  }
  const auto count = static_cast<double>(trial.count);
  const double cpu = static_cast<double>(std::clock() - start->cpu) / CLOCKS_PER_SEC;
  fmt::print("{:<16} {:>8.0f} LSP/s  {:>6.1f} us of this process's CPU each\n", title,
             count / std::chrono::duration<double>(Clock::now() - start->wall).count(),
             cpu * 1e6 / count);
  return true;
}

bool in_threads(std::string_view title, Trial trial) {
  std::deque<ChainTransport> channels;
  for (int position = 0; position <= routers; ++position) channels.emplace_back(position);
  trial.source = address_of(0, 1);
  for (int position = 1; position <= routers; ++position) {
    channels[position].join(channels[position - 1]);
    channels[position - 1].join(channels[position]);
    trial.hops.push_back(address_of(position, position));
  }
  std::vector<std::jthread> threads;
  for (int position = 1; position <= routers; ++position) {
    threads.emplace_back(run_router, position, trial.settings, std::ref(channels[position]));
  }
  return measure(title, trial, channels.front());
}

bool run(const std::vector<std::string>& arguments) {
  Trial trial{.count =
                  arguments.empty() ? 60'000 : std::strtoul(arguments[0].c_str(), nullptr, 10)};
  // The rate limit is set out of reach, so that only `Trial::window` paces the Paths.
  trial.settings.plain_rate = 10'000'000;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const IpAddress address = IpAddress::parse(arguments[i]).value_or(IpAddress());
    if (i == 1) {
      trial.source = address;
    } else {
      trial.hops.push_back(address);
    }
  }
  if (trial.count == 0 || trial.count > 0xffff || arguments.size() == 2) {
    fmt::print(stderr, "usage: lsp_rate [COUNT up to 65535 [SOURCE HOP... EGRESS]]\n");
    return false;
  }
  if (!trial.hops.empty()) {
    trial.window = 64;  // so that a router with a default socket buffer drops nothing
    const auto channel = transport::open_raw(trial.source);
    if (!channel) fmt::print(stderr, "{}\n", channel.error().message);
    return channel && measure("raw IP", trial, **channel);
  }
  Trial plain = trial;
  plain.plain = true;
  Trial with_key = trial;
  with_key.settings.keys = std::make_shared<session::Keys>(session::Key{.secret = "benchmark"});
  return in_threads("acknowledged", trial) && in_threads("plain ingress", plain) &&
         in_threads("signed", with_key);
}

}  // namespace
}  // namespace hydrant

int main(int argc, char** argv) {
  return hydrant::run({argv + 1, argv + argc}) ? 0 : 1;
}
