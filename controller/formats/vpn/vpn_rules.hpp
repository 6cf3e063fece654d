// The rules that a VPN must satisfy in every format. An error gives only the cause, and the caller
// adds the location.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "controller/formats/text/names.hpp"
#include "controller/model/topology.hpp"
#include "controller/model/vpn.hpp"

namespace hydrant::formats {

// Finds a topology's nodes and links by the names that people type, as NameIndex matches them. The
// indexes are built only when they are first needed, so a small request with exact names stays
// cheap on a large backbone.
class TopologyNames {
 public:
  explicit TopologyNames(const Topology& topology) : topology_(topology) {}

  [[nodiscard]] const Topology& topology() const { return topology_; }
  // These two find a node only if it is a PE.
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

// Checks that a dynamic hose's maxima are not below its rates.
Result<> check_range(const Site& site);

// Checks the number of VPNs in one file. The limit on the file's size is not enough, because a VPN
// takes far more memory than the shortest row that describes one.
Result<> check_vpn_count(std::size_t count);

// Builds a VPN one site at a time. `add` checks the site, and gives it the next hose ID.
struct VpnBuilder {
  Vpn vpn;
  std::unordered_set<std::string> site_names;

  Result<> add(Site site);
};

}  // namespace hydrant::formats
