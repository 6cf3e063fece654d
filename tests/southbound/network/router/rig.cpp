#include "tests/southbound/network/router/rig.hpp"

#include <algorithm>

#include "southbound/rsvp/codec/codec.hpp"

namespace hydrant::test {
namespace {

const IpAddress agent_address = IpAddress::v4(0xc6336463);

router::Config config_of_r(const std::shared_ptr<const Topology>& topology,
                           const Rig::Adjust& adjust) {
  router::Config config = router::config_of(topology, topology->find_node("R").value());
  if (adjust) adjust(config);
  return config;
}

}  // namespace

Rig::Rig(Topology given, const Adjust& adjust)
    : topology(std::make_shared<const Topology>(std::move(given))),
      router(config_of_r(topology, adjust)) {
  run_for(2s);  // the Hellos go unanswered, so the router treats its neighbours as plain
}

IpAddress Rig::id(std::string_view node) const {
  return topology->node(topology->find_node(node).value()).router_id;
}

IpAddress Rig::address(std::string_view from, std::string_view to) const {
  return topology->direction(topology->lane(lane_between(*topology, to, from)).arc).address;
}

Route Rig::route(const std::vector<std::string_view>& nodes) const {
  Route hops;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    hops.push_back(Hop::strict(address(nodes[i - 1], nodes[i])));
  }
  return hops;
}

rsvp::InterfaceId Rig::interface(std::string_view neighbour) const {
  return neighbour == "agent" ? rsvp::routed
                              : router.interface_with(address(neighbour, "R")).value();
}

rsvp::Path Rig::path(const std::vector<std::string_view>& nodes, Bandwidth rate,
                     unsigned lsp) const {
  const auto here = std::ranges::find(nodes, "R");
  return {.session = {.destination = id(nodes.back()), .tunnel_id = 1},
          .route = route({here - 1, nodes.end()}),
          .label_request = rsvp::LabelRequest(),
          .attribute = rsvp::SessionAttribute{.flags = rsvp::SessionAttribute::shared_explicit},
          .senders = {{.sender = {.address = id(nodes.front()), .lsp = rsvp::LspId(lsp)},
                       .tspec = rsvp::Traffic::of(rate),
                       .recorded = {Hop::strict(id(nodes.front()))}}}};
}

void Rig::add_hose(VpnId vpn, unsigned hose, Bandwidth send, Bandwidth receive, SiteRole role) {
  deliver("agent",
          rsvp::HoseNotify{rsvp::VpnRequest{vpn, HoseId(hose), {send, receive}, id("R"), 2},
                           extensions::vpn_session(vpn), Generation(1), role});
}

void Rig::deliver(std::string_view neighbour, const rsvp::Message& message) {
  const bool is_agent = neighbour == "agent";
  router.receive({.interface = interface(neighbour),
                  .source = is_agent ? agent_address : address("R", neighbour),
                  .destination = id("R"),
                  .payload = rsvp::encode(message).value()},
                 now);
  run_for(1s);
}

void Rig::run_for(session::Duration time) {
  const session::Time end = now + time;
  const auto& arcs = topology->arcs_from(topology->find_node("R").value());
  for (; now < end; now = std::clamp(router.next_wake(), now, end)) {
    for (const rsvp::Packet& packet : router.flush(now)) {
      auto message = rsvp::decode(packet.payload);
      if (!message) continue;  // a Hello
      const std::string to =
          packet.interface == rsvp::routed
              ? "agent"
              : topology->node(topology->head(arcs[packet.interface.value() - 1])).name;
      if (!is_retransmission(to, *message)) sent_[to].push_back(std::move(*message));
    }
  }
}

// The session layer repeats a Path for its first 7 s if a plain neighbour has not answered it.
bool Rig::is_retransmission(const std::string& to, const rsvp::Message& message) {
  if (const auto* tear = std::get_if<rsvp::PathTear>(&message)) {
    new_paths_.erase({to, extensions::name_of(*tear)});
  }
  const auto* path = std::get_if<rsvp::Path>(&message);
  if (path == nullptr) return false;
  auto& [known, since] = new_paths_[{to, extensions::name_of(*path)}];
  if (known != *path) {
    known = *path;
    since = now;
    return false;
  }
  return now > since && now <= since + 7s;
}

Bandwidth Rig::reserved(std::string_view neighbour, std::optional<unsigned> component) const {
  return router.reserved(interface(neighbour),
                         component ? std::optional(ComponentId(*component)) : std::nullopt);
}

rsvp::Resv resv_for(const rsvp::Path& path, unsigned label, Style style) {
  rsvp::Resv resv{.session = path.session, .style = style};
  for (const rsvp::SenderDescriptor& sender : path.senders) {
    resv.flows.push_back(
        {.flowspec = sender.tspec, .filter = sender.sender, .label = Label(label)});
  }
  return resv;
}

}  // namespace hydrant::test
