// The hose rule, which gives the bandwidth that a VPN needs on each lane.
//
// The routes of a VPN fall into sharing groups, as its `Model` says. On a lane, a group needs
//
//   min(sum of its senders' send hoses, sum of its receivers' receive hoses)
//
// over the sites whose routes cross that lane, each counted once. No traffic within the
// hoses can exceed that. The lane's reservation is the sum over the groups.
#pragma once

#include <algorithm>
#include <span>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant {

// Returns what the trees of one VPN reserve.
Reservations reservations_of(const Topology& topology, const Vpn& vpn, std::span<const Tree> trees);

// Returns what several layouts of one VPN reserve while all are up, as during make-before-break.
// Two layouts have the same hose if both its HoseId and its PE match. Each hose or pipe counts once
// on a lane, at the largest size with which it crosses that lane. Layouts of different models share
// no reservation.
Reservations reservations_together(const Topology& topology,
                                   std::span<const Layout* const> layouts);

// Returns the cost of the reservations: each rate in Mbit/s times the cost of its arc, added up.
double cost_of(const Topology& topology, const Reservations& reservations);

// The sums of the hoses of a set of sites. Hubs and spokes are kept apart, because spokes do not
// talk to each other.
struct HoseSums {
  Bandwidth hub_send;
  Bandwidth spoke_send;
  Bandwidth hub_receive;
  Bandwidth spoke_receive;

  static HoseSums sending(SiteRole role, Bandwidth rate) {
    return role == SiteRole::hub ? HoseSums{.hub_send = rate} : HoseSums{.spoke_send = rate};
  }
  static HoseSums receiving(SiteRole role, Bandwidth rate) {
    return role == SiteRole::hub ? HoseSums{.hub_receive = rate} : HoseSums{.spoke_receive = rate};
  }
  static HoseSums of(const Site& site) {
    return sending(site.role, site.send) + receiving(site.role, site.receive);
  }

  [[nodiscard]] Bandwidth send() const { return hub_send + spoke_send; }
  [[nodiscard]] Bandwidth receive() const { return hub_receive + spoke_receive; }

  HoseSums& operator+=(const HoseSums& other) { return *this = *this + other; }
  friend HoseSums operator+(const HoseSums& a, const HoseSums& b) {
    return {a.hub_send + b.hub_send, a.spoke_send + b.spoke_send, a.hub_receive + b.hub_receive,
            a.spoke_receive + b.spoke_receive};
  }
  friend HoseSums operator-(const HoseSums& a, const HoseSums& b) {
    return {a.hub_send - b.hub_send, a.spoke_send - b.spoke_send, a.hub_receive - b.hub_receive,
            a.spoke_receive - b.spoke_receive};
  }
  friend bool operator==(const HoseSums&, const HoseSums&) = default;
};

// Applies the hose rule to a lane that carries, in one sharing group, all the traffic from one set
// of sites to another. Spokes count only if there is a hub on the other side.
inline Bandwidth reservation_between(const HoseSums& from, const HoseSums& to) {
  return std::min(to.hub_receive.is_zero() ? from.hub_send : from.send(),
                  from.hub_send.is_zero() ? to.hub_receive : to.receive());
}

// Calls `visit(site, hoses)` for each sender and receiver of a tree. If the hoses on the two sides
// of a link are added up and given to `reservation_between`, the result is what this tree alone
// reserves on that link. Pipes share nothing, so their sender is visited once for each pipe.
template <typename Visitor>
void for_each_end(const Vpn& vpn, const Tree& tree, Visitor&& visit) {
  const bool are_pipes = vpn.model == Model::pipe && !tree.senders.empty();
  for (const SiteId id : tree.receivers) {
    const Site& to = vpn.site(id);
    if (!are_pipes) {
      visit(id, HoseSums::receiving(to.role, to.receive));
    } else if (const Site& from = vpn.site(tree.senders.front()); talks(from, to)) {
      const Bandwidth rate = std::min(from.send, to.receive);
      visit(tree.senders.front(), HoseSums{.hub_send = rate});
      visit(id, HoseSums{.hub_receive = rate});
    }
  }
  if (are_pipes) return;
  for (const SiteId id : tree.senders) {
    const Site& from = vpn.site(id);
    visit(id, HoseSums::sending(from.role, from.send));
  }
}

}  // namespace hydrant
