#include "controller/formats/vpn/vpn_merge.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

namespace hydrant::formats {
namespace {

// Restores the leading and trailing spaces that a reader has trimmed from the names in `vpn`, by
// comparing them with the names in `former`. Tokens and CEs match names exactly, so they would take
// "Acme " and "Acme" for different customers or sites.
void restore_outer_spaces(const Vpn& former, Vpn& vpn) {
  if (vpn.name == trim(former.name)) vpn.name = former.name;
  if (vpn.customer == trim(former.customer)) vpn.customer = former.customer;

  std::unordered_map<std::string_view, Site*> by_name;
  std::unordered_set<std::string_view> former_names;
  for (Site& site : vpn.sites) by_name[site.name] = &site;
  for (const Site& old : former.sites) former_names.insert(old.name);
  for (const Site& old : former.sites) {
    const std::string_view trimmed = trim(old.name);
    if (former_names.contains(trimmed) || by_name.contains(old.name)) continue;
    if (const auto match = by_name.extract(trimmed)) match.mapped()->name = old.name;
  }
}

// Copies from `old` each maximum of a dynamic hose that the text leaves out. If the site's new rate
// is above that maximum, the maximum is raised to the rate.
void keep_maxima(const DynamicRange& old, OmittedSettings omitted, Site& site) {
  DynamicRange range = site.dynamic.value_or(DynamicRange{site.send, site.receive});
  if (omitted.max_send) range.max_send = std::max(old.max_send, site.send);
  if (omitted.max_receive) range.max_receive = std::max(old.max_receive, site.receive);
  site.dynamic = range;
}

// Keeps the omitted roles and dynamic ranges of the sites that the former VPN also had.
void keep_site_settings(const Vpn& former, OmittedSettings omitted, Vpn& vpn, Notes& notes) {
  std::unordered_map<std::string_view, const Site*> former_sites;
  for (const Site& site : former.sites) former_sites[site.name] = &site;

  std::vector<std::string> spokes;
  std::vector<std::string> dynamic;
  std::vector<std::string> outgrown;
  for (Site& site : vpn.sites) {
    const auto found = former_sites.find(site.name);
    if (found == former_sites.end()) continue;
    const Site& old = *found->second;
    if (omitted.roles && old.role == SiteRole::spoke) {
      site.role = old.role;
      spokes.push_back(site.name);
    }
    if (old.dynamic && (omitted.max_send || omitted.max_receive)) {
      keep_maxima(*old.dynamic, omitted, site);
      const bool has_outgrown = (omitted.max_send && site.send > old.dynamic->max_send) ||
                                (omitted.max_receive && site.receive > old.dynamic->max_receive);
      if (has_outgrown) {
        outgrown.push_back(site.name);
      } else {
        dynamic.push_back(site.name);
      }
    }
  }
  if (!spokes.empty()) notes.push_back("kept the spoke role of " + quote_list(spokes));
  if (!dynamic.empty()) notes.push_back("kept the dynamic range of " + quote_list(dynamic));
  if (!outgrown.empty()) {
    notes.push_back("raised the dynamic maximum to the new rate of " + quote_list(outgrown));
  }
}

}  // namespace

void keep_omitted_settings(const Vpn& former, OmittedSettings omitted, Vpn& vpn, Notes& notes) {
  if (omitted.outer_spaces) restore_outer_spaces(former, vpn);
  if (omitted.customer && vpn.customer != former.customer) {
    vpn.customer = former.customer;
    notes.push_back("kept the customer " + quote(vpn.customer));
  }
  if (omitted.model && vpn.model != former.model) {
    vpn.model = former.model;
    notes.push_back(fmt::format("kept the model '{}'", name_of(vpn.model)));
  }
  if (omitted.constraints && vpn.constraints != former.constraints) {
    vpn.constraints = former.constraints;
    notes.emplace_back("kept the constraints");
  }
  keep_site_settings(former, omitted, vpn, notes);
}

}  // namespace hydrant::formats
