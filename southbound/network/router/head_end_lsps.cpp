#include "southbound/network/router/head_end_lsps.hpp"

#include <utility>

namespace hydrant::router {

using extensions::LspName;

void HeadEndLsps::set(VpnId vpn, const LspName& name, const Lsp& lsp) {
  vpns_[vpn][name] = lsp;
  // The first generation sets the VPN up, and gets no Rerouting_ACK. In Wang's figure 2, the set-up
  // ends with the Resv.
  if (lsp.is_up && lsp.generation > Generation(1)) vpns_to_check_.insert(vpn);
}

void HeadEndLsps::remove(VpnId vpn, const LspName& name) {
  const auto found = vpns_.find(vpn);
  if (found == vpns_.end()) return;
  found->second.erase(name);
  if (found->second.empty()) vpns_.erase(found);
}

std::vector<LspName> HeadEndLsps::names(std::optional<VpnId> vpn) const {
  std::vector<LspName> names;
  const auto add = [&names](const auto& entry) {
    for (const auto& [name, lsp] : entry.second) names.push_back(name);
  };
  if (!vpn) {
    for (const auto& entry : vpns_) add(entry);
  } else if (const auto found = vpns_.find(*vpn); found != vpns_.end()) {
    add(*found);
  }
  return names;
}

std::vector<HeadEndLsps::Rerouted> HeadEndLsps::take_rerouted() {
  std::vector<Rerouted> rerouted;
  for (const VpnId vpn : std::exchange(vpns_to_check_, {})) {
    const auto found = vpns_.find(vpn);
    if (found == vpns_.end()) continue;
    Lsp latest;
    for (const auto& [name, lsp] : found->second) {
      if (lsp.generation > latest.generation) latest = lsp;
      if (lsp.generation == latest.generation && !lsp.is_up) latest.is_up = false;
    }
    if (latest.is_up) rerouted.push_back({vpn, latest});
  }
  return rerouted;
}

}  // namespace hydrant::router
