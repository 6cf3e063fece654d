// Reads VPNs and sites from Hydrant's own JSON.
#include <algorithm>
#include <array>
#include <set>

#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"
#include "controller/formats/vpn/vpn_formats.hpp"
#include "controller/formats/vpn/vpn_merge.hpp"
#include "controller/formats/vpn/vpn_rules.hpp"
#include "controller/model/limits.hpp"

namespace hydrant::formats {
namespace {

// The read-only fields that the API adds to a VPN. They are ignored when a VPN is replaced, because
// a client that edits a response sends them back.
constexpr auto response_fields = std::to_array<std::string_view>(
    {"state", "generation", "realized_generation", "plan", "reason", "cut_off", "hoses",
     "signalled_as", "notes", "unconfirmed_since", "pending_pes", "islands", "change_failed"});

// Returns the name from the URL, or else from the object. If both give one, they must agree.
std::string read_name(Value object, std::optional<std::string_view> from_url) {
  if (!from_url) return object.get("name").name();
  if (const auto name = object.find("name"); name && name->text() != *from_url) {
    name->invalid("the name {} is not the URL's, {}", quote(name->text()), quote(*from_url));
  }
  return whole_file.unwrap(checked_name(*from_url));
}

void read_dynamic(Value value, Site& site) {
  if (value.kind() == Kind::null) {
    site.dynamic.reset();
    return;
  }
  value.allow_fields({"max_send_mbps", "max_receive_mbps"});
  DynamicRange range = site.dynamic.value_or(DynamicRange{site.send, site.receive});
  if (const auto max = value.find("max_send_mbps")) range.max_send = max->rate();
  if (const auto max = value.find("max_receive_mbps")) range.max_receive = max->rate();
  site.dynamic = range;
}

// Reads a site. If `existing` is given, every field is optional and defaults to the value that
// `existing` has.
Site read_site_fields(Value value, TopologyNames& names, std::optional<std::string_view> url_name,
                      const Site* existing) {
  value.allow_fields({"name", "pe", "send_mbps", "receive_mbps", "role", "dynamic"});
  const auto needed = [&](std::string_view key) {
    return existing != nullptr ? value.member(key) : value.get(key);
  };
  Site site = existing != nullptr ? *existing : Site();
  site.name = read_name(value, url_name);
  if (const auto pe = needed("pe")) site.pe = pe->unwrap(names.pe(pe->text()));
  if (const auto send = needed("send_mbps")) site.send = send->rate();
  if (const auto receive = needed("receive_mbps")) site.receive = receive->rate();
  if (const auto role = value.find("role")) site.role = role->unwrap(parse_site_role(role->text()));
  if (const auto dynamic = value.member("dynamic")) read_dynamic(*dynamic, site);
  value.unwrap(check_range(site));
  return site;
}

// Reads one VPN or a list of VPNs, and resolves the names in them against the topology.
class VpnJsonReader {
 public:
  VpnJsonReader(const Topology& topology, const VpnOptions& options)
      : topology_(topology), names_(topology), options_(options) {}

  VpnFile read(Value root) && {
    file_.is_list = root.kind() == Kind::list;
    if (file_.is_list) {
      for (const Value value : root) read_vpn(value);
    } else {
      read_vpn(root);
    }
    if (!unused_groups_.empty()) {
      file_.notes.push_back("no link is in these excluded groups: " +
                            quote_list({unused_groups_.begin(), unused_groups_.end()}));
    }
    return std::move(file_);
  }

 private:
  void read_vpn(Value value) {
    if (value.find("nodes")) value.invalid("this is a topology, where a VPN was expected");
    std::span<const std::string_view> ignored;
    if (options_.name) ignored = response_fields;
    value.allow_fields({"name", "customer", "model", "sites", "constraints"}, ignored);
    value.unwrap(check_vpn_count(file_.vpns.size() + 1));
    VpnBuilder builder;
    Vpn& vpn = builder.vpn;
    vpn.name = read_name(value, options_.name);
    if (!vpn_names_.insert(vpn.name).second) value.invalid("duplicate VPN {}", quote(vpn.name));
    const std::optional<Value> customer = value.find("customer");
    if (customer && !customer->text().empty()) vpn.customer = customer->name();
    if (const auto model = value.find("model")) {
      vpn.model = model->unwrap(parse_model(model->text()));
    }

    const Value sites = value.get("sites").list(limits::sites, "sites");
    for (const Value item : sites) {
      Site site = read_site_fields(item, names_, {}, nullptr);
      item.unwrap(builder.add(std::move(site)));
    }
    if (vpn.sites.empty()) sites.invalid("a VPN needs at least one site");
    if (const auto limits = value.find("constraints")) vpn.constraints = read_constraints(*limits);
    if (options_.replaced != nullptr) {
      keep_omitted_settings(*options_.replaced, {.customer = !customer}, vpn, file_.notes);
    }
    file_.vpns.push_back(std::move(vpn));
  }

  Constraints read_constraints(Value value) {
    value.allow_fields({"max_delay_ms", "exclude_links", "exclude_nodes", "exclude_groups"});
    Constraints constraints;
    if (const auto delay = value.find("max_delay_ms")) {
      constraints.max_delay_ms = delay->number(0, longest_delay_ms);
    }
    const Constraints former =
        options_.replaced != nullptr ? options_.replaced->constraints : Constraints();
    constraints.exclude_links = read_exclusions(
        value.find("exclude_links"), former.exclude_links,
        [this](Value name) { return topology_.link(name.unwrap(names_.link(name.text()))).name; });
    constraints.exclude_nodes = read_exclusions(
        value.find("exclude_nodes"), former.exclude_nodes,
        [this](Value name) { return topology_.node(name.unwrap(names_.node(name.text()))).name; });
    constraints.exclude_groups =
        read_exclusions(value.find("exclude_groups"), former.exclude_groups,
                        [this](Value name) { return read_group(name); });
    return constraints;
  }

  // Reads a list of excluded names. Each is checked with `resolve`, because a misspelt name would
  // silently exclude nothing. The names that the VPN already excludes (`former`) are not checked,
  // because their links or nodes may since have left the topology.
  template <typename Resolve>
  std::vector<std::string> read_exclusions(std::optional<Value> list,
                                           const std::vector<std::string>& former,
                                           Resolve resolve) {
    if (!list) return {};
    const std::set<std::string_view> kept(former.begin(), former.end());
    std::vector<std::string> names;
    for (const Value name : list->list(limits::links, "names")) {
      names.push_back(kept.contains(name.text()) ? std::string(name.text()) : resolve(name));
    }
    return names;
  }

  // Reads the name of an excluded group. A group that no link is in is allowed, with a note, unless
  // it is so close to a real group that it is probably a typing mistake.
  std::string read_group(Value value) {
    constexpr std::size_t max_checked_for_typos = 8;
    std::string name = value.name();
    const std::vector<std::string_view>& known = groups();
    if (std::ranges::binary_search(known, name)) return name;
    if (unused_groups_.insert(name).second && unused_groups_.size() <= max_checked_for_typos) {
      if (const auto best = closest_name(name, known); best && best->is_close) {
        value.invalid("unknown group {}{}", quote(name), suggestion(name, known));
      }
    }
    return name;
  }

  // Returns the sorted names of the groups that the topology's links are in.
  const std::vector<std::string_view>& groups() {
    if (!groups_) {
      std::set<std::string_view> found;
      for (const ArcId arc : topology_.arc_ids()) {
        found.insert(topology_.direction(arc).groups.begin(),
                     topology_.direction(arc).groups.end());
      }
      groups_.emplace(found.begin(), found.end());
    }
    return *groups_;
  }

  const Topology& topology_;
  TopologyNames names_;
  const VpnOptions& options_;
  std::optional<std::vector<std::string_view>> groups_;
  std::set<std::string> unused_groups_;
  std::set<std::string> vpn_names_;
  VpnFile file_;
};

}  // namespace

VpnFile read_vpn_json(Value root, const Topology& topology, const VpnOptions& options) {
  return VpnJsonReader(topology, options).read(root);
}

Site read_site_json(Value root, const Topology& topology, std::string_view name,
                    const Site* existing) {
  TopologyNames names(topology);
  return read_site_fields(root, names, name, existing);
}

}  // namespace hydrant::formats
