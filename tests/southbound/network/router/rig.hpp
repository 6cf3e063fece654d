// One router, whose neighbours the test plays by hand. They are plain RFC 3209 speakers, so each
// packet is one message.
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

class Rig {
 public:
  using Adjust = std::function<void(router::Config&)>;

  // The router is the node named "R". The neighbour "agent" is on no link.
  explicit Rig(Topology topology, const Adjust& adjust = {});
  explicit Rig(const std::vector<LinkSpec>& links, const Adjust& adjust = {})
      : Rig(make_topology(links), adjust) {}

  [[nodiscard]] IpAddress id(std::string_view node) const;
  // The address of `to` on the link from `from`.
  [[nodiscard]] IpAddress address(std::string_view from, std::string_view to) const;
  // A strict route through these nodes, from the second on.
  [[nodiscard]] Route route(const std::vector<std::string_view>& nodes) const;
  [[nodiscard]] rsvp::InterfaceId interface(std::string_view neighbour) const;

  // An RFC 3209 Path from the first of these nodes to the last, as it reaches R.
  [[nodiscard]] rsvp::Path path(const std::vector<std::string_view>& nodes, Bandwidth rate,
                                unsigned lsp = 1) const;
  void add_hose(VpnId vpn, unsigned hose, Bandwidth send, Bandwidth receive,
                SiteRole role = SiteRole::hub);

  // The router hears it, and a second passes.
  void receive(std::string_view neighbour, const rsvp::Message& message);
  void run_for(session::Duration time);

  // Takes what the router has sent to a neighbour, of one kind.
  template <typename M>
  std::vector<M> sent(const std::string& neighbour) {
    std::vector<M> found;
    std::erase_if(sent_[neighbour], [&](const rsvp::Message& message) {
      if (const M* wanted = std::get_if<M>(&message)) found.push_back(*wanted);
      return std::holds_alternative<M>(message);
    });
    return found;
  }
  // The last of them. It throws, which fails the test, if there is none.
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

// What an ordinary router would answer: the rate asked for, and one label for every sender.
rsvp::Resv resv_for(const rsvp::Path& path, unsigned label, Style style = Style::shared_explicit);

// A label as a router records it.
inline Hop recorded(Label label) {
  Hop hop = Hop::label(label);
  hop.flags = Hop::global_label;
  return hop;
}

inline Bandwidth flowspec_of(const rsvp::Resv& resv) {
  return resv.flows.at(0).flowspec.value().bandwidth();
}

}  // namespace hydrant::test
