// The data plane of one router: label push, swap and pop, and policing.
#pragma once

#include <map>
#include <unordered_map>
#include <variant>

#include "southbound/network/forwarding/drop.hpp"
#include "southbound/network/forwarding/policer.hpp"
#include "southbound/network/forwarding/site_routes.hpp"
#include "southbound/network/router/label_table.hpp"

namespace hydrant::forwarding {

struct SiteName {
  VpnId vpn;
  HoseId hose;

  auto operator<=>(const SiteName&) const = default;
};

constexpr std::uint64_t hash_of(SiteName site) {
  return extensions::mix(std::uint64_t{site.vpn.value()} << 16U, site.hose.value());
}

// A number of identical packets that are forwarded together, so that the work of a simulation does
// not grow with its traffic rates. Between a site and its PE, `bytes` is an IP packet. On a link,
// it is an MPLS-in-UDP datagram, starting at the UDP header.
struct PacketBatch {
  Bytes bytes;
  std::int64_t count = 1;
};

// An amount of traffic. `bytes` counts the site's own IP packets without the encapsulation, as the
// policers do.
struct Volume {
  std::int64_t packets = 0;
  std::int64_t bytes = 0;

  bool operator==(const Volume&) const = default;
};

struct SiteCounters {
  Volume sent;  // all that the site offered, including what was then dropped
  Volume send_policed;
  Volume received;
  Volume receive_policed;
};

// The link, and for a bundle the component, on which packets leave.
struct OutgoingLane {
  rsvp::InterfaceId interface;
  std::optional<ComponentId> component;

  auto operator<=>(const OutgoingLane&) const = default;
};

// What the forwarder has decided for a batch. A policer can pass some packets and drop the rest, so
// both members can be set.
struct ForwardingResult {
  std::variant<std::monostate, OutgoingLane, SiteName> next;  // `monostate` if no packet is left
  std::optional<Drop> drop;                                   // set if any packet was dropped
};

// Forwards packets by the label table that signalling has built, with a policer for each send hose,
// receive hose and reservation. It does no I/O and reads no clock. The caller passes in a batch of
// packets, and then sends it wherever the result says.
class Forwarder {
 public:
  explicit Forwarder(const IpAddress& router_id) : router_id_(router_id) {}
  // A forwarder cannot be copied, because its tables hold pointers to its own policers.
  Forwarder(const Forwarder&) = delete;
  Forwarder& operator=(const Forwarder&) = delete;

  // Replaces the tables. Hoses and reservations that remain keep their tokens and their counters.
  void program(const router::LabelTable& table);

  // These two functions forward a batch that has arrived from a site or on a link. They rewrite its
  // bytes for the next hop, and reduce its count to the number of packets that pass.
  [[nodiscard]] ForwardingResult from_site(SiteName from, const SiteRoutes& routes,
                                           PacketBatch& batch, session::Time now);
  [[nodiscard]] ForwardingResult from_link(PacketBatch& batch, session::Time now);

  [[nodiscard]] std::map<SiteName, SiteCounters> site_counters() const;
  // Returns the number of dropped packets for each reason.
  [[nodiscard]] const std::map<Drop, std::int64_t>& drops() const { return drops_; }

 private:
  struct AttachedSite {
    SiteRole role = SiteRole::hub;
    Policer send;
    Policer receive;
    SiteCounters counters;
  };

  struct NextHop {
    OutgoingLane lane;
    rsvp::Label label;
    Policer* reservation = nullptr;
    Generation generation;  // set only where this router is the head-end
  };

  struct PushKey {
    SiteName from;
    SiteLocation to;  // if `to.hose` is zero, the LSP serves every site at that PE

    bool operator==(const PushKey&) const = default;
    friend std::uint64_t hash_of(const PushKey& key) {
      return extensions::mix(hash_of(key.from),
                             extensions::hash_of(key.to.pe) + key.to.hose.value());
    }
  };

  using Reservations = std::map<std::pair<OutgoingLane, router::SharingGroup>, Policer>;

  NextHop next_hop_for(const router::OutSegment& out, Reservations& earlier);
  [[nodiscard]] const NextHop* push_for(SiteName from, const SiteLocation& to) const;
  ForwardingResult pop(const router::Pop& entry, std::uint8_t ttl, PacketBatch& batch,
                       session::Time now);
  ForwardingResult deliver(SiteName to, SiteRole sender, std::uint8_t ttl, PacketBatch& batch,
                           session::Time now);
  ForwardingResult send_to_next_hop(const NextHop& hop, PacketBatch& batch, session::Time now);
  ForwardingResult discard(PacketBatch& batch, Drop reason);
  // Removes the packets that the policer rejects from the batch, and returns their number.
  std::int64_t police(Policer& policer, Drop reason, PacketBatch& batch, std::size_t size,
                      session::Time now);

  IpAddress router_id_;
  std::unordered_map<SiteName, AttachedSite, extensions::Hash> sites_;
  Reservations reservations_;
  std::unordered_map<PushKey, NextHop, extensions::Hash> pushes_;
  std::unordered_map<rsvp::Label, NextHop> swaps_;
  std::unordered_map<rsvp::Label, router::Pop> pops_;
  std::map<Drop, std::int64_t> drops_;
};

}  // namespace hydrant::forwarding
