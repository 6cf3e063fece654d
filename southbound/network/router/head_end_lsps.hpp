// The agents' LSPs that start at this PE, VPN by VPN, for Rerouting_ACK and for surveys.
#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::router {

class HeadEndLsps {
 public:
  struct Lsp {
    session::NeighbourId agent;
    Generation generation;
    bool is_up = false;  // every sub-LSP is reserved for that generation
  };

  // A VPN whose latest generation is up on all the LSPs that have it.
  struct Rerouted {
    VpnId vpn;
    Lsp lsp;
  };

  void set(VpnId vpn, const extensions::LspName& name, const Lsp& lsp);
  void remove(VpnId vpn, const extensions::LspName& name);

  // Of one VPN, or of all.
  [[nodiscard]] std::vector<extensions::LspName> names(std::optional<VpnId> vpn) const;

  std::vector<Rerouted> take_rerouted();

 private:
  std::unordered_map<VpnId, std::map<extensions::LspName, Lsp>> vpns_;
  std::set<VpnId> vpns_to_check_;
};

}  // namespace hydrant::router
