// Sends the PEs the network information that Wang's draft defines in sections 4.5 and 5.3.
#pragma once

#include <map>
#include <unordered_map>

#include "southbound/rsvp/driver/neighbour_table.hpp"

namespace hydrant::rsvp_driver {

// Tells the PEs of each VPN with dynamic hoses how much bandwidth the VPN could have, whenever that
// figure changes noticeably. The figure is only advice: it counts this agent's VPNs alone, and only
// the controller admits a request.
class NetInfoAdvertiser {
 public:
  explicit NetInfoAdvertiser(NeighbourTable& neighbours) : neighbours_(neighbours) {}

  // Forgets every VPN. Call it after each new topology.
  void reset();
  // Records that the network holds this intent.
  void set(const Intent& intent);
  void remove(VpnId vpn);
  void on_lanes_changed() { needs_update_ = true; }

  // Sends the figures that have changed, if an update is due.
  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

 private:
  // What one PE is told, apart from the bandwidth.
  struct PeInfo {
    std::vector<HoseId> hoses;
    // The shortest delay from a sender at this PE to any of its receivers.
    std::optional<double> min_delay_ms;
  };

  struct DynamicVpn {
    std::map<NodeId, PeInfo> pes;
    std::optional<Bandwidth> advertised;  // the figure that was last sent
  };

  [[nodiscard]] DynamicVpn describe(const Intent& intent) const;
  [[nodiscard]] Bandwidth available_to(VpnId vpn) const;
  void advertise(VpnId vpn, DynamicVpn& dynamic);

  NeighbourTable& neighbours_;
  std::vector<Bandwidth> load_;  // what the agent's VPNs reserve, by lane
  std::unordered_map<VpnId, Reservations> reservations_;
  std::map<VpnId, DynamicVpn> dynamic_;
  bool needs_update_ = false;
  session::Time not_before_;
};

}  // namespace hydrant::rsvp_driver
