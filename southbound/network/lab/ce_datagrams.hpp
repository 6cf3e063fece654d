// Routes a CE's datagram to its PE, since all of the lab's PEs share one port for CEs.
#pragma once

#include "southbound/network/lab/network.hpp"

namespace hydrant::lab {

// Gives the datagram to the PE that has the sending site's hose. Without such a PE, it is dropped.
inline void route_ce_datagram(Network& network, const CeDatagram& ce_datagram) {
  for (const NodeId node : network.topology().node_ids()) {
    const router::Router* pe = network.router(node);
    const router::VpnHoses* vpn = pe == nullptr ? nullptr : pe->hoses_of(ce_datagram.vpn);
    if (vpn != nullptr && vpn->hoses.contains(ce_datagram.hose)) {
      network.mutable_router(node)->relay_to_agent(ce_datagram);
      return;
    }
  }
}

}  // namespace hydrant::lab
