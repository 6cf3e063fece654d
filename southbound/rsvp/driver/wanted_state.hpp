// Expands an intent into the hoses and LSPs that the network should hold.
#pragma once

#include <map>

#include "southbound/rsvp/driver/address_map.hpp"
#include "southbound/rsvp/driver/settings.hpp"
#include "southbound/rsvp/extensions/packed_route.hpp"

namespace hydrant::rsvp_driver {

// Identifies a tunnel in the sense of RFC 3209: the traffic that an LSP carries, whatever its route
// and LSP ID. The LSPs of one tunnel replace each other.
struct TunnelKey {
  Model model = Model::vpn_specific;
  IpAddress head_end;
  HoseId source;
  HoseId destination;  // zero for a Hose LSP

  auto operator<=>(const TunnelKey&) const = default;

  // A Hose LSP leads from one site to all its egress PEs. Any other LSP joins two sites.
  [[nodiscard]] bool is_hose_lsp() const {
    return model == Model::vpn_specific || model == Model::hose_specific;
  }
};

// The LSP that a tunnel should have.
struct WantedLsp {
  struct Leaf {
    extensions::PackedSubLspRoute sub_lsp;
    // The index in `Intent::trees` of the tree that this route belongs to. The routes of different
    // trees may cross each other, so they cannot share a Path.
    std::size_t tree = 0;
  };

  Bandwidth rate;
  SiteRole role = SiteRole::hub;
  std::vector<Leaf> leaves;  // one for each egress, sorted by egress
};

// Identifies a hose within its VPN.
struct HoseName {
  IpAddress pe;
  HoseId hose;

  auto operator<=>(const HoseName&) const = default;
};

// What a PE is told about a hose.
struct HoseSpec {
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
  std::uint16_t ce_count = 0;  // the number of sites in the VPN
};

struct WantedState {
  std::map<HoseName, HoseSpec> hoses;
  std::map<TunnelKey, WantedLsp> lsps;
};

// Returns the wanted state, which is empty for a VPN that is to be removed. The error is a fault if
// the plan lacks a route, or if the VPN needs too many sub-LSPs.
tl::expected<WantedState, Fault> wanted_state_of(const Intent& intent, const AddressMap& addresses,
                                                 const Settings& settings);

}  // namespace hydrant::rsvp_driver
