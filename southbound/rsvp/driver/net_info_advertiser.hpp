// Wang's network information (4.5, 5.3): what a VPN with dynamic hoses could have, told to its PEs
// when it changes. It is advice, drawn from this agent's own VPNs; only the controller admits.
#pragma once

#include <map>
#include <unordered_map>

#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

class NetInfoAdvertiser {
 public:
  explicit NetInfoAdvertiser(NeighbourTable& neighbours) : neighbours_(neighbours) {}

  // Forgets every VPN, for a new topology.
  void reset();
  // The network holds this intent.
  void set(const Intent& intent);
  void remove(VpnId vpn);
  void on_lanes_changed() { needs_update_ = true; }

  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

 private:
  struct PeInfo {
    std::vector<HoseId> hoses;
    std::optional<double> min_delay_ms;  // to any site that one here sends to
  };

  struct DynamicVpn {
    std::map<NodeId, PeInfo> pes;
    std::optional<Bandwidth> advertised;
  };

  [[nodiscard]] DynamicVpn describe(const Intent& intent) const;
  [[nodiscard]] Bandwidth available_to(VpnId vpn) const;
  void advertise(VpnId vpn, DynamicVpn& dynamic);

  NeighbourTable& neighbours_;
  std::vector<Bandwidth> load_;  // by lane
  std::unordered_map<VpnId, Reservations> reservations_;
  std::map<VpnId, DynamicVpn> dynamic_;
  bool needs_update_ = false;
  session::Time not_before_;
};

}  // namespace hydrant::rsvp_driver
