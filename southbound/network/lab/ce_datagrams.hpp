// The lab's PEs share one port for CEs, so each datagram must find its own.
#pragma once

#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

// Gives it to the PE that has its hose, if any does.
inline void route_ce_datagram(Network& network, const CeDatagram& ce_datagram) {
  for (const NodeId node : network.topology().node_ids()) {
    const router::Router* pe = network.router(node);
    const router::VpnHoses* vpn = pe == nullptr ? nullptr : pe->hoses_of(ce_datagram.vpn);
    if (vpn != nullptr && vpn->hoses.contains(ce_datagram.hose)) {
      return network.router_to_change(node)->hand_up(ce_datagram);
    }
  }
}

}  // namespace hydrant::lab
