// Fuzzes one router with arbitrary messages in any order, while its links go up and down. The
// messages use only a few LSP names, so that they affect each other's state, and some are
// corrupted. The router must never overbook a lane or loop for ever, and must hold nothing at the
// end.
#include <cstdlib>
#include <set>

#include "southbound/network/router/router.hpp"
#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "support/bytes.hpp"

namespace {

using namespace hydrant;
using namespace hydrant::rsvp;
using namespace std::chrono_literals;

constexpr unsigned port_count = 3;
constexpr Bandwidth capacity = 100_mbps;

// Address 1 is the router ID. Interface n has address 2n, and its neighbour 2n + 1. Higher
// addresses belong to routers further away.
IpAddress address(unsigned number) {
  return IpAddress::v4(0x0a000000 + number);
}

void check(bool holds) {
  if (!holds) std::abort();
}

// Turns the fuzzer's bytes into choices and messages.
class Script {
 public:
  explicit Script(ByteView bytes) : in_(bytes) {}

  [[nodiscard]] bool is_over() const { return in_.left() == 0; }
  unsigned below(unsigned count) { return is_over() ? 0 : in_.u8() % count; }
  bool flip() { return below(2) == 1; }

  Message message() {
    switch (below(10)) {
      case 0:
        return path_tear();
      case 1:
        return tear_of(resv());
      case 2:
        return hose_notify();
      case 3:
        return path_err();
      case 4:
        return answer_to_resv();
      case 5:
      case 6:
        return resv();
      default:
        return path();
    }
  }

 private:
  template <typename Make>
  auto maybe(Make make) {
    return flip() ? std::optional(make()) : std::nullopt;
  }

  Bandwidth rate() { return Bandwidth::from_kbps(below(12) * 10'000); }
  Generation generation() { return Generation(below(4)); }
  IpAddress egress() { return address(std::array{1, 3, 9, 10}[below(4)]); }
  Style style() {
    return std::array{Style::shared_explicit, Style::fixed_filter,
                      Style::wildcard_filter}[below(3)];
  }

  Session session() {
    if (flip()) return extensions::vpn_session(VpnId(1));
    return {.destination = egress(), .tunnel_id = static_cast<std::uint16_t>(below(2))};
  }

  Sender sender(const Session& of) {
    using Kind = Sender::Kind;
    Sender drawn{.address = address(std::array{1, 11, 12}[below(3)]), .lsp = LspId(below(2))};
    if (of.kind == Session::Kind::lsp) return drawn;
    drawn.kind = flip() ? Kind::hose_specific : Kind::vpn_specific;
    drawn.hose = HoseId(1);
    return drawn;
  }

  Route route() {
    Route hops;
    for (unsigned left = below(5); left > 0; --left) {
      const unsigned kind = below(8);
      if (kind == 0) {
        hops.push_back(Hop::component(ComponentId(below(3))));
      } else if (kind == 1) {
        hops.push_back(Hop::label(Label(16 + below(4))));
      } else {
        hops.push_back(Hop::strict(address(1 + below(10))));
      }
      hops.back().loose = kind == 2;
      hops.back().upstream = kind < 2 && flip();
    }
    return hops;
  }

  Path path() {
    Path path{.session = session(), .route = route(), .label_request = LabelRequest()};
    path.attribute = SessionAttribute{.flags = static_cast<std::uint8_t>(below(8))};
    path.generation = maybe([this] { return generation(); });
    path.ends = maybe([this] { return LspEnds{VpnId(1), HoseId(below(3)), HoseId(below(3))}; });
    path.style = maybe([this] { return style(); });
    if (path.style) path.lsp_attributes = LspAttributes{LspAttributes::merge_allowed};
    if (below(8) == 1) path.label_set = {Label(16 + below(4))};
    for (unsigned left = path.style ? 1 + below(3) : 1; left > 0; --left) {
      path.senders.push_back(
          {.sender = sender(path.session), .tspec = Traffic::of(rate()), .recorded = route()});
      if (below(8) == 1) path.senders.back().upstream_label = Label(99);
      if (path.generation) path.merged.push_back({HoseId(below(3)), rate(), generation()});
    }
    for (unsigned left = path.session.kind == Session::Kind::p2mp ? 1 + below(3) : 0; left > 0;
         --left) {
      path.leaves.push_back({egress(), route()});
    }
    return path;
  }

  PathTear path_tear() {
    PathTear tear{.session = session(), .generation = maybe([this] { return generation(); })};
    tear.senders = {{sender(tear.session)}};
    if (flip()) tear.leaves = {{egress()}};
    return tear;
  }

  PathErr path_err() {
    const PathTear about = path_tear();
    const ErrorSpec error{address(9), static_cast<std::uint8_t>(below(8)),
                          static_cast<ErrorCode>(below(3))};
    return {about.session, error, about.generation, about.senders, about.leaves};
  }

  Resv resv() {
    const auto state = [this] { return LeafState{generation(), rate()}; };
    Resv resv{.session = session(), .style = style(), .piece = static_cast<std::uint8_t>(below(2))};
    resv.confirm = maybe([this] { return egress(); });
    for (unsigned left = 1 + below(3); left > 0; --left) {
      Flow flow{Traffic::of(rate()), sender(resv.session), maybe([] { return Label(77); }),
                route()};
      for (unsigned leaves = below(4); leaves > 0; --leaves) {
        flow.leaves.push_back({egress(), Label(78), route(), maybe(state)});
      }
      if (flow.leaves.empty()) flow.state = maybe(state);
      resv.flows.push_back(std::move(flow));
    }
    return resv;
  }

  Message answer_to_resv() {
    const Resv about = resv();
    if (flip()) return ResvErr{about.session, {}, {}, about.style, about.flows};
    return ResvConf{about.session, {}, egress(), about.style, about.flows};
  }

  HoseNotify hose_notify() {
    const VpnId vpn(1);
    const HoseId hose(below(3));
    const HoseSizes sizes{rate(), rate()};
    const std::array<HoseNotify::Body, 5> bodies{
        VpnRequest{vpn, hose, sizes, {}, 2},
        HoseResizing{HoseResizing::Type::active, vpn, hose, sizes},
        VpnNack{vpn, hose, {}, static_cast<VpnNack::Reason>(below(2))}, ReroutingAck{vpn},
        NetInfNotify{vpn, {hose}, sizes.send}};
    return {bodies[below(bodies.size())], maybe([vpn] { return extensions::vpn_session(vpn); }),
            maybe([this] { return generation(); })};
  }

  ByteReader in_;
};

router::Config config(bool merges) {
  router::Config config{.session = {.address = address(1)}, .merges = merges, .labels = 8};
  for (unsigned port = 1; port <= port_count; ++port) {
    config.interfaces.push_back(
        {address(2 * port), address(2 * port + 1), {}, {{.capacity = capacity}}});
  }
  config.interfaces.back().lanes = {{ComponentId(1), capacity}, {ComponentId(2), capacity}};
  config.route_toward = [](const IpAddress& to) { return address(to == address(9) ? 4 : 6); };
  return config;
}

// The router under test and its clock, with the checks that must hold throughout.
class Run {
 public:
  explicit Run(bool merges) : router_(config(merges)) {}

  void receive(unsigned port, Bytes bytes) {
    ByteWriter(bytes).patch(checksum_offset, 0, 2);
    if (const auto message = decode(bytes); message && std::holds_alternative<Path>(*message)) {
      paths_.insert(extensions::name_of(std::get<Path>(*message)));
    }
    router_.receive({InterfaceId(port), address(port == 0 ? 20 : 2 * port + 1), address(1), 255,
                     false, std::move(bytes)},
                    now_);
  }

  void play(Script& script) {
    const unsigned port = script.below(port_count + 1);
    switch (script.below(16)) {
      case 1:
        router_.set_link(InterfaceId(std::max(port, 1U)), script.flip(), now_);
        return;
      case 2:
        router_.set_component(InterfaceId(port_count), ComponentId(port), script.flip(), now_);
        return;
      case 3:
        pass(1s * script.below(200));
        return;
      case 4:
      case 5:
      case 6:
      case 7:
        pass(0s);
        return;
      default:
        break;
    }
    Result<Bytes> bytes = encode(script.message());
    if (!bytes) return;
    if (script.below(8) == 1) (*bytes)[script.below(256) % bytes->size()] ^= script.below(256);
    receive(port, std::move(*bytes));
  }

  void pass(session::Duration time) {
    now_ += time;
    for (int turns = 0; turns == 0 || router_.next_wake() <= now_; ++turns) {
      check(turns < 100);
      static_cast<void>(router_.flush(now_));
    }
    check(most_reserved() <= capacity);
    static_cast<void>(router_.label_table());
  }

  void expect_nothing_left() {
    for (const auto& [session, sender] : std::set(paths_)) {
      const auto tear = encode(PathTear{session, {}, Generation(UINT64_MAX), {{sender}}});
      if (tear) receive(0, *tear);
    }
    for (int round = 0; round < 3; ++round) pass(24h * 365);
    const router::Summary left = router_.summary();
    check(left.path_states == 0 && left.resv_states == 0 && left.labels == 0);
    check(most_reserved().is_zero());
  }

 private:
  [[nodiscard]] Bandwidth most_reserved() const {
    return std::max({router_.reserved(InterfaceId(1), {}), router_.reserved(InterfaceId(2), {}),
                     router_.reserved(InterfaceId(3), ComponentId(1)),
                     router_.reserved(InterfaceId(3), ComponentId(2))});
  }

  router::Router router_;
  std::set<extensions::LspName> paths_;
  session::Time now_{1h};
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Script script({data, size});
  Run run(script.below(4) != 1);
  while (!script.is_over()) run.play(script);
  run.expect_nothing_left();
  return 0;
}
