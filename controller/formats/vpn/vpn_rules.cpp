#include "controller/formats/vpn/vpn_rules.hpp"

#include <algorithm>

#include "controller/formats/text/text.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {

NameIndex& TopologyNames::nodes() {
  if (!nodes_) nodes_.emplace("node", names_of(topology_.nodes()));
  return *nodes_;
}

Result<NodeId> TopologyNames::node(std::string_view name) {
  if (const auto id = topology_.find_node(name)) return *id;
  return nodes().find(name).map([](std::size_t position) { return NodeId(position); });
}

Result<LinkId> TopologyNames::link(std::string_view name) {
  if (const auto id = topology_.find_link(name)) return *id;
  if (!links_) links_.emplace("link", names_of(topology_.links()));
  return links_->find(name).map([](std::size_t position) { return LinkId(position); });
}

Result<NodeId> TopologyNames::pe(std::string_view name) {
  Result<NodeId> id = node(name);
  if (!id || topology_.node(*id).role == NodeRole::pe) return id;
  return fail(ErrorKind::invalid, "{} is not a PE: its role is 'p', which takes no sites",
              quote(topology_.node(*id).name));
}

std::optional<NodeId> TopologyNames::try_pe(std::string_view name) {
  const auto position = nodes().try_find(name);
  if (!position || topology_.node(NodeId(*position)).role != NodeRole::pe) return std::nullopt;
  return NodeId(*position);
}

Result<Model> parse_model(std::string_view name) {
  std::string spelled = ascii_lower(trim(name));
  std::ranges::replace_if(
      spelled, [](char c) { return c == '_' || c == ' '; }, '-');
  if (const auto model = model_named(spelled)) return *model;
  std::vector<std::string> known;
  for (const Model model : all_models) known.emplace_back(name_of(model));
  return fail(ErrorKind::invalid, "unknown model {}: the models are {}", quote(name),
              quote_list(known, known.size()));
}

Result<SiteRole> parse_site_role(std::string_view name) {
  const std::string lower = ascii_lower(trim(name));
  if (lower == "hub") return SiteRole::hub;
  if (lower == "spoke") return SiteRole::spoke;
  return fail(ErrorKind::invalid, "the role {} is neither 'hub' nor 'spoke'", quote(name));
}

Result<> check_range(const Site& site) {
  const auto below = [](std::string_view way, Bandwidth max, Bandwidth rate) {
    return fail(ErrorKind::invalid, "max_{0}_mbps is {1}, which is below {0}_mbps of {2}", way,
                mbps_text(max), mbps_text(rate));
  };
  if (!site.dynamic) return {};
  const auto [max_send, max_receive] = *site.dynamic;
  if (max_send < site.send) return below("send", max_send, site.send);
  if (max_receive < site.receive) return below("receive", max_receive, site.receive);
  return {};
}

Result<> check_vpn_count(std::size_t count) {
  constexpr std::size_t max_vpns = 200'000;
  if (count <= max_vpns) return {};
  return fail(ErrorKind::too_large, "the input is past the limit of {} VPNs", max_vpns);
}

Result<> VpnBuilder::add(Site site) {
  if (vpn.sites.size() == limits::sites) {
    return fail(ErrorKind::too_large, "VPN {} is past the limit of {} sites", quote(vpn.name),
                limits::sites);
  }
  if (!site_names.insert(site.name).second) {
    return fail(ErrorKind::invalid, "duplicate site {} in VPN {}", quote(site.name),
                quote(vpn.name));
  }
  if (Result<> range = check_range(site); !range) return range;
  site.hose = HoseId(vpn.sites.size() + 1);
  vpn.sites.push_back(std::move(site));
  return {};
}

}  // namespace hydrant::formats
