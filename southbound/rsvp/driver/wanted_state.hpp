// An intent, unfolded into the hoses and LSPs that it takes.
#pragma once

#include <map>

#include "southbound/rsvp/driver/address_map.hpp"
#include "southbound/rsvp/driver/settings.hpp"
#include "southbound/rsvp/extensions/packed_route.hpp"

namespace hydrant::rsvp_driver {

// What an LSP is for. LSPs of one purpose replace each other.
struct TunnelKey {
  Model model = Model::vpn_specific;
  IpAddress head_end;
  HoseId source;
  HoseId destination;  // zero for a Hose LSP

  auto operator<=>(const TunnelKey&) const = default;

  [[nodiscard]] bool is_hose_lsp() const {
    return model == Model::vpn_specific || model == Model::hose_specific;
  }
};

struct WantedLsp {
  struct Leaf {
    extensions::PackedSubLspRoute sub_lsp;
    std::size_t tree = 0;  // routes of different trees may cross, and so cannot share a Path
  };

  Bandwidth rate;
  SiteRole role = SiteRole::hub;
  std::vector<Leaf> leaves;  // in the order of their egresses
};

struct HoseName {
  IpAddress pe;
  HoseId hose;

  auto operator<=>(const HoseName&) const = default;
};

struct HoseSpec {
  rsvp::HoseSizes sizes;
  SiteRole role = SiteRole::hub;
  std::uint16_t ce_count = 0;
};

struct WantedState {
  std::map<HoseName, HoseSpec> hoses;
  std::map<TunnelKey, WantedLsp> lsps;
};

tl::expected<WantedState, Fault> wanted_state_of(const Intent& intent, const AddressMap& addresses,
                                                 const Settings& settings);

}  // namespace hydrant::rsvp_driver
