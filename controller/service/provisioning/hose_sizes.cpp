#include "controller/service/provisioning/hose_sizes.hpp"

#include <algorithm>

namespace hydrant {

const Site* site_with(const Vpn& vpn, HoseId hose) {
  const auto site = std::ranges::find(vpn.sites, hose, &Site::hose);
  return site == vpn.sites.end() ? nullptr : &*site;
}

Result<const Site*> site_named(const Vpn& vpn, std::string_view name) {
  const auto site = std::ranges::find(vpn.sites, name, &Site::name);
  if (site != vpn.sites.end()) return &*site;
  return fail(ErrorKind::not_found, "VPN '{}' has no site '{}'", vpn.name, name);
}

HoseSize contracted_size(const Site& site) {
  return {site.send, site.receive};
}

HoseSize largest_size(const Site& site) {
  if (!site.dynamic) return contracted_size(site);
  return {site.dynamic->max_send, site.dynamic->max_receive};
}

HoseSize within_range(const Site& site, HoseSize size) {
  const HoseSize most = largest_size(site);
  return {std::max(site.send, std::min(size.send, most.send)),
          std::max(site.receive, std::min(size.receive, most.receive))};
}

HoseSize admitted_size(const VpnRecord& record, const Site& site) {
  const HoseSizes& raises = record.last().order->raises;
  const auto raised = raises.find(site.hose);
  return raised == raises.end() ? contracted_size(site) : raised->second;
}

HoseSize carried_size(const VpnRecord& record, const Site& site) {
  const Site* served =
      record.confirmed ? site_with(record.confirmed->layout.vpn, site.hose) : nullptr;
  return served ? contracted_size(*served) : HoseSize();
}

}  // namespace hydrant
