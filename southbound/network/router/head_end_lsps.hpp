// An index, by VPN, of the LSPs that agents have started at this PE.
#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

// Records the generation of each LSP that starts here, and whether it is up. State sync uses it to
// list a VPN's LSPs, and Hose-Notify uses it to find out when a Rerouting_ACK is due.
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

  // Returns the VPNs that are due a Rerouting_ACK. It considers only those for which `set` has
  // reported an LSP as up since the last call.
  std::vector<Rerouted> take_rerouted();

 private:
  std::unordered_map<VpnId, std::map<extensions::LspName, Lsp>> vpns_;
  std::set<VpnId> vpns_to_check_;
};

}  // namespace hydrant::router
