// Wang's network information (4.5, 5.3): what a VPN with dynamic hoses could have, told to its PEs
// when it changes. It is advice, drawn from this agent's own VPNs; only the controller admits.
#pragma once

#include <map>
#include <unordered_map>

#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

class NetInfoAdvertiser {
 public:
  explicit NetInfoAdvertiser(Routers& routers) : routers_(routers) {}

  // Forgets every VPN, for a new topology.
  void reset();
  // The network holds this intent.
  void set(const Intent& intent);
  void remove(VpnId vpn);
  void on_lanes_changed() { has_news_ = true; }

  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

 private:
  struct Audience {
    std::vector<HoseId> hoses;
    std::optional<double> min_delay_ms;  // to any site that one here sends to
  };

  struct Dynamic {
    std::map<NodeId, Audience> pes;
    std::optional<Bandwidth> told;
  };

  [[nodiscard]] Dynamic dynamic_of(const Intent& intent) const;
  [[nodiscard]] Bandwidth available_to(VpnId vpn) const;
  void tell(VpnId vpn, Dynamic& dynamic);

  Routers& routers_;
  std::vector<Bandwidth> load_;  // by lane
  std::unordered_map<VpnId, Reservations> reservations_;
  std::map<VpnId, Dynamic> dynamic_;
  bool has_news_ = false;
  session::Time not_before_;
};

}  // namespace hydrant::rsvp_driver
