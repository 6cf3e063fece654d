// What makes a VPN valid, whichever format it comes in. Errors give the cause, without the place.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "controller/formats/text/names.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::formats {

// Finds a topology's nodes and links by the names that people type. Its indexes are made at the
// first name that is not exact, so a small request to a large backbone stays cheap.
class TopologyNames {
 public:
  explicit TopologyNames(const Topology& topology) : topology_(topology) {}

  [[nodiscard]] const Topology& topology() const { return topology_; }
  Result<NodeId> pe(std::string_view name);
  std::optional<NodeId> try_pe(std::string_view name);
  Result<NodeId> node(std::string_view name);
  Result<LinkId> link(std::string_view name);

 private:
  NameIndex& nodes();

  const Topology& topology_;
  std::optional<NameIndex> nodes_;
  std::optional<NameIndex> links_;
};

Result<Model> parse_model(std::string_view name);
Result<SiteRole> parse_site_role(std::string_view name);

// A dynamic hose's maxima are not below its rates.
Result<> check_range(const Site& site);

// One file holds a bounded number of VPNs, as each takes far more memory than its shortest row.
Result<> check_vpn_count(std::size_t count);

// Gathers a VPN's sites, and numbers their hoses.
struct VpnDraft {
  Vpn vpn;
  std::unordered_set<std::string> site_names;

  Result<> add(Site site);
};

}  // namespace hydrant::formats
