// The reasons for which a packet can fail to reach its site.
#pragma once

#include <array>
#include <string_view>

namespace hydrant::forwarding {

enum class Drop {
  // A policer dropped the packet.
  send_hose,
  reservation,
  receive_hose,
  // A router could not forward the packet.
  malformed,
  expired,
  no_site,
  no_lsp,
  unknown_label,
  misdirected,
  between_spokes,
  // A link or a router was unable to carry the packet.
  link_down,
  link_full,
  router_down,
};

constexpr bool is_policing(Drop drop) {
  return drop <= Drop::receive_hose;
}

// How a reason is shown to the operator: a short name, and a clause that explains it.
struct DropDescription {
  std::string_view name;
  std::string_view explanation;
};

constexpr DropDescription description_of(Drop drop) {
  // The entries are in the order of the enumerators.
  constexpr std::array<DropDescription, 13> descriptions{{
      {"send_hose", "it is over the sender's hose"},
      {"reservation", "it is over the reservation on the next link"},
      {"receive_hose", "it is over the receiver's hose"},
      {"malformed", "it is not a whole packet"},
      {"expired", "its TTL has run out"},
      {"no_site", "the router knows no such site"},
      {"no_lsp", "no LSP leads from the sender to that site"},
      {"unknown_label", "the router has not given out its label"},
      {"misdirected", "its label leads to another VPN or site"},
      {"between_spokes", "spokes do not talk to spokes"},
      {"link_down", "the next link is down"},
      {"link_full", "the next link is full"},
      {"router_down", "the router has stopped"},
  }};
  return descriptions.at(static_cast<std::size_t>(drop));
}

}  // namespace hydrant::forwarding
