// One router's forwarding: push, swap and pop by the table that signalling built, with a policer
// for each hose and each reservation. It does no I/O and reads no clock.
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

// Equal packets, back to back, so that a simulation's work does not grow with the rates it plays.
// To and from a site the bytes are an IP packet, and on a link a datagram from its UDP header on.
struct Train {
  Bytes bytes;
  std::int64_t count = 1;
};

// Like every rate that is policed, it counts the site's own IP packets, and no encapsulation.
struct Volume {
  std::int64_t packets = 0;
  std::int64_t bytes = 0;

  bool operator==(const Volume&) const = default;
};

struct SiteCounters {
  Volume sent;  // all that the site offered, which is its demand
  Volume send_policed;
  Volume received;
  Volume receive_policed;
};

struct Outlet {
  rsvp::InterfaceId interface;
  std::optional<ComponentId> component;

  auto operator<=>(const Outlet&) const = default;
};

// The train has been rewritten, and its count is now that of the packets that go on.
struct Verdict {
  std::variant<std::monostate, Outlet, SiteName> next;  // nowhere, if none does
  std::optional<Drop> drop;                             // why the others do not
};

class Forwarder {
 public:
  explicit Forwarder(const IpAddress& router_id) : router_id_(router_id) {}
  // Its tables point at its own policers.
  Forwarder(const Forwarder&) = delete;
  Forwarder& operator=(const Forwarder&) = delete;

  // Hoses and reservations that stay keep their policers' tokens, and their counters.
  void program(const router::LabelTable& table);

  [[nodiscard]] Verdict from_site(SiteName from, const SiteRoutes& routes, Train& train,
                                  session::Time now);
  [[nodiscard]] Verdict from_link(Train& train, session::Time now);

  [[nodiscard]] std::map<SiteName, SiteCounters> site_counters() const;
  // In packets.
  [[nodiscard]] const std::map<Drop, std::int64_t>& drops() const { return drops_; }

 private:
  struct AttachedSite {
    SiteRole role = SiteRole::hub;
    Policer send;
    Policer receive;
    SiteCounters counters;
  };

  struct NextHop {
    Outlet outlet;
    rsvp::Label label;
    Policer* reservation = nullptr;
    Generation generation;  // only of a push
  };

  struct PushKey {
    SiteName from;
    Whereabouts to;  // with a hose of zero, any site at that PE

    bool operator==(const PushKey&) const = default;
    friend std::uint64_t hash_of(const PushKey& key) {
      return extensions::mix(hash_of(key.from),
                             extensions::hash_of(key.to.pe) + key.to.hose.value());
    }
  };

  using Reservations = std::map<std::pair<Outlet, router::SharingGroup>, Policer>;

  NextHop next_hop_for(const router::Exit& exit, Reservations& earlier);
  [[nodiscard]] const NextHop* push_for(SiteName from, const Whereabouts& to) const;
  Verdict pop(const router::Pop& entry, std::uint8_t ttl, Train& train, session::Time now);
  Verdict deliver(SiteName to, SiteRole sender, std::uint8_t ttl, Train& train, session::Time now);
  Verdict send_to_next_hop(const NextHop& hop, Train& train, session::Time now);
  Verdict discard(Train& train, Drop reason);
  // Gives how many packets it took out of the train.
  std::int64_t police(Policer& policer, Drop reason, Train& train, std::size_t size,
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
