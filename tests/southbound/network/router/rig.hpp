// A test rig for one router. The test itself plays the router's neighbours.
#pragma once

#include <map>

#include <gtest/gtest.h>

#include "southbound/network/router/router.hpp"
#include "tests/fixtures/topology_builder.hpp"

namespace hydrant::test {

using namespace std::chrono_literals;
using rsvp::ErrorCode;
using rsvp::Hop;
using rsvp::Label;
using rsvp::Route;
using rsvp::Style;

// Runs one router on a virtual clock. A test passes messages in with `deliver`, and inspects the
// router's replies with `sent` and `last`. The neighbours are plain RFC 3209 speakers, so each
// packet is one message.
class Rig {
 public:
  using Adjust = std::function<void(router::Config&)>;

  // The router is the node named "R". The neighbour "agent" is on no link.
  explicit Rig(Topology topology, const Adjust& adjust = {});
  explicit Rig(const std::vector<LinkSpec>& links, const Adjust& adjust = {})
      : Rig(make_topology(links), adjust) {}

  [[nodiscard]] IpAddress id(std::string_view node) const;
  // Returns the address of `to` on its link to `from`.
  [[nodiscard]] IpAddress address(std::string_view from, std::string_view to) const;
  // Returns a strict route through these nodes. The first node is not itself a hop of the route.
  [[nodiscard]] Route route(const std::vector<std::string_view>& nodes) const;
  [[nodiscard]] rsvp::InterfaceId interface(std::string_view neighbour) const;

  // Returns an RFC 3209 Path from the first of these nodes to the last, as it reaches R.
  [[nodiscard]] rsvp::Path path(const std::vector<std::string_view>& nodes, Bandwidth rate,
                                unsigned lsp = 1) const;
  // Gives R a hose, with a VPN_Request from the agent.
  void add_hose(VpnId vpn, unsigned hose, Bandwidth send, Bandwidth receive,
                SiteRole role = SiteRole::hub);

  // Delivers a message from a neighbour to the router, and lets one second pass.
  void deliver(std::string_view neighbour, const rsvp::Message& message);
  void run_for(session::Duration time);

  // Removes and returns the messages of one type that the router has sent to a neighbour.
  template <typename M>
  std::vector<M> sent(const std::string& neighbour) {
    std::vector<M> found;
    std::erase_if(sent_[neighbour], [&](const rsvp::Message& message) {
      if (const M* wanted = std::get_if<M>(&message)) found.push_back(*wanted);
      return std::holds_alternative<M>(message);
    });
    return found;
  }
  // Like `sent`, but returns only the last message. If there is none it throws, which fails the
  // test.
  template <typename M>
  M last(const std::string& neighbour) {
    const std::vector<M> all = sent<M>(neighbour);
    return all.at(all.size() - 1);
  }

  [[nodiscard]] Bandwidth reserved(std::string_view neighbour,
                                   std::optional<unsigned> component = {}) const;

  std::shared_ptr<const Topology> topology;
  router::Router router;
  session::Time now{1h};

 private:
  bool is_retransmission(const std::string& to, const rsvp::Message& message);

  std::map<std::pair<std::string, extensions::LspName>, std::pair<rsvp::Path, session::Time>>
      new_paths_;
  std::map<std::string, std::vector<rsvp::Message>> sent_;
};

// Returns the Resv of an ordinary router: the requested rate, and the same label for every sender.
rsvp::Resv resv_for(const rsvp::Path& path, unsigned label, Style style = Style::shared_explicit);

// Returns a label subobject as a router puts it in a recorded route.
inline Hop recorded(Label label) {
  Hop hop = Hop::label(label);
  hop.flags = Hop::global_label;
  return hop;
}

inline Bandwidth flowspec_of(const rsvp::Resv& resv) {
  return resv.flows.at(0).flowspec.value().bandwidth();
}

}  // namespace hydrant::test
