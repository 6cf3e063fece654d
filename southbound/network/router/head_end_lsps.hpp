// An index, by VPN, of the LSPs that agents have started at this PE.
#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

// Records the generation of each LSP that starts at this PE, and whether the LSP is up. The router
// uses this to list a VPN's LSPs for an agent, and to find out when to send a Rerouting_ACK, which
// tells the agent that a VPN's new generation is up.
class HeadEndLsps {
 public:
  struct Lsp {
    session::NeighbourId agent;
    Generation generation;
    bool is_up = false;  // every sub-LSP is reserved for that generation
  };

  // A VPN for which every LSP of the latest generation is up. `lsp` is one of those LSPs.
  struct Rerouted {
    VpnId vpn;
    Lsp lsp;
  };

  void set(VpnId vpn, const extensions::LspName& name, const Lsp& lsp);
  void remove(VpnId vpn, const extensions::LspName& name);

  // Returns the LSPs of one VPN, or of all VPNs if `vpn` is empty.
  [[nodiscard]] std::vector<extensions::LspName> names(std::optional<VpnId> vpn) const;

  // Returns the VPNs that are due a Rerouting_ACK. It checks only the VPNs in which `set` has
  // marked an LSP as up since the last call.
  std::vector<Rerouted> take_rerouted();

 private:
  std::unordered_map<VpnId, std::map<extensions::LspName, Lsp>> vpns_;
  std::set<VpnId> vpns_to_check_;
};

}  // namespace hydrant::router
