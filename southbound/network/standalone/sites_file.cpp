#include "southbound/network/standalone/sites_file.hpp"

#include <algorithm>
#include <set>

#include "controller/formats/text/json_reader.hpp"
#include "controller/formats/text/names.hpp"

namespace hydrant::standalone {
namespace {

constexpr std::size_t longest_interface_name = 15;  // Linux's limit

std::string interface_name(formats::Value value) {
  const std::string_view name = value.text();
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
  };
  if (name.empty() || name.size() > longest_interface_name ||
      !std::ranges::all_of(name, is_plain)) {
    value.invalid("it must be 1 to {} letters, digits, '-', '_' or '.'", longest_interface_name);
  }
  return std::string(name);
}

datapath::Sites sites_in(formats::Value root, const Topology& topology, NodeId here) {
  formats::NameIndex pes("PE", formats::names_of(topology.nodes()));
  datapath::Sites sites;
  std::set<forwarding::SiteName> listed;
  std::set<std::string> interfaces_in_use;
  for (const formats::Value row : root.list()) {
    row.allow_fields({"vpn_id", "hose_id", "pe", "interface", "prefixes"});
    const forwarding::SiteName site{VpnId(row.get("vpn_id").whole_number(0, UINT32_MAX)),
                                    HoseId(row.get("hose_id").whole_number(1, UINT16_MAX))};
    if (!listed.insert(site).second) row.invalid("that hose of that VPN is listed twice");
    const NodeId pe(row.get("pe").unwrap(pes.find(row.get("pe").text())));
    for (const formats::Value text : row.get("prefixes").list()) {
      const forwarding::Prefix prefix = text.unwrap(forwarding::Prefix::parse(text.text()));
      const bool is_new =
          sites.routes.add(site.vpn, prefix, {topology.node(pe).router_id, site.hose});
      if (!is_new) text.invalid("the VPN has {} twice", text.text());
    }
    const std::string interface = interface_name(row.get("interface"));
    if (pe != here) continue;
    if (!interfaces_in_use.insert(interface).second) {
      row.invalid("another site has interface '{}'", interface);
    }
    sites.interfaces[site] = interface;
  }
  return sites;
}

}  // namespace

Result<datapath::Sites> read_sites(std::string_view bytes, const Topology& topology, NodeId here) {
  return read_json(bytes, [&](formats::Value root) { return sites_in(root, topology, here); });
}

}  // namespace hydrant::standalone
