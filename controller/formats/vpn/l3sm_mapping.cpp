// Maps L3SM requests to VPNs. Each access (a `site-network-access`, which is one connection of a
// site to the backbone) becomes a hose on a PE. docs/l3sm.md describes the rules.
#include <algorithm>
#include <unordered_map>

#include "controller/formats/text/text.hpp"
#include "controller/formats/vpn/l3sm_request.hpp"
#include "controller/formats/vpn/vpn_formats.hpp"
#include "controller/formats/vpn/vpn_merge.hpp"
#include "controller/formats/vpn/vpn_rules.hpp"

namespace hydrant::formats {
namespace {

// The number of hoses is limited, because one `vpn-policy` can join many accesses to many VPNs. A
// short request could therefore ask for very many hoses.
constexpr std::size_t max_hoses = 250'000;

// Returns the prefixes of a bearer reference that could be a router's name, longest first. A
// reference such as "AMS-CORE-1,eth3.100" names a router and then a port.
std::vector<std::string_view> routers_in(std::string_view bearer) {
  constexpr std::size_t max_cuts = 8;
  constexpr std::string_view separators = ",;:/| ";
  bearer = first_characters(bearer, 2 * longest_name);
  std::vector<std::string_view> starts;
  for (auto cut = bearer.find_first_of(separators); cut < bearer.size() && starts.size() < max_cuts;
       cut = bearer.find_first_of(separators, cut + 1)) {
    starts.push_back(bearer.substr(0, cut));
  }
  starts.push_back(bearer);
  return {starts.rbegin(), starts.rend()};
}

std::string full_name(const L3smAccess& access) {
  return access.site + "." + access.id;
}

// An access, as a member of one VPN.
struct Member {
  const L3smAccess* access;
  NodeId pe;
  ServiceRole role;
};

// A VPN service with the accesses that join it.
struct Service {
  L3smService stated;
  std::vector<Member> members;
};

// Turns the requests of one document into a VpnFile. For each request it finds the PE of every
// access, groups the accesses by service, and makes a VPN of each service.
class L3smMapper {
 public:
  L3smMapper(const Topology& topology, const VpnOptions& options)
      : names_(topology), site_pes_(options.site_pes) {}

  VpnFile run(const std::vector<Value>& requests) && {
    std::set<std::string> ignored;
    for (const Value container : requests) {
      const L3smRequest request = read_l3sm_request(container, ignored);
      for (const Service& service : group_by_service(request)) add_vpn(service);
    }
    if (file_.vpns.empty()) requests.front().invalid("the request attaches no site to a VPN");
    for (const auto& [site, pe] : site_pes_) {
      if (used_entries_.contains(site)) continue;
      remark("the map of PEs has sites that the request lacks", site);
    }
    for (const auto& [text, names] : remarks_) {
      file_.notes.push_back(fmt::format("{}: {}", text, quote_list({names.begin(), names.end()})));
    }
    if (!ignored.empty()) {
      file_.notes.push_back("ignored: " +
                            quote_list({ignored.begin(), ignored.end()}, ignored.size()));
    }
    file_.is_list = file_.vpns.size() > 1;
    return std::move(file_);
  }

 private:
  // Records that a remark applies to a name. Each remark becomes one note that lists its names.
  void remark(std::string_view text, const std::string& name) { remarks_[text].insert(name); }

  // Looks up the access's PE in the operator's map (`site_pes_`). An entry for the access itself
  // wins over an entry for its site.
  std::optional<NodeId> mapped_pe(const L3smAccess& access) {
    for (const std::string& key : {full_name(access), access.site}) {
      const auto entry = site_pes_.find(key);
      if (entry == site_pes_.end()) continue;
      used_entries_.insert(key);
      return access.source.unwrap(names_.pe(entry->second));
    }
    return std::nullopt;
  }

  // Finds an access's PE. It tries the operator's map, the bearer reference, the location, the city
  // and the device, in that order.
  NodeId find_pe(const L3smAccess& access) {
    if (const auto pe = mapped_pe(access)) return *pe;
    std::vector<std::string_view> candidates = routers_in(access.bearer);
    const std::size_t from_bearer = access.bearer.empty() ? 0 : candidates.size();
    candidates.insert(candidates.end(), {access.location, access.city, access.device});
    std::erase(candidates, "");
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const auto pe = names_.try_pe(candidates[i]);
      if (!pe) continue;
      if (from_bearer > 0 && i >= from_bearer) {
        remark("placed by location, as the bearer reference names no PE", access.site);
      }
      return *pe;
    }
    const std::vector<std::string> tried(candidates.begin(), candidates.end());
    access.source.invalid("cannot place site {}: {}; map it with --site-pe SITE=PE",
                          quote(access.site),
                          tried.empty() ? "it has no bearer reference or location"
                                        : "no PE is called " + quote_list(tried, tried.size()) +
                                              spelling_suggestion(candidates));
  }

  // Returns a "did you mean" text for the first candidate that looks like a misspelt node name.
  // Returns an empty string if no candidate does.
  std::string spelling_suggestion(const std::vector<std::string_view>& candidates) const {
    const std::vector<std::string_view> nodes = names_of(names_.topology().nodes());
    for (const std::string_view candidate : candidates) {
      if (const auto best = closest_name(candidate, nodes);
          best && best->is_close && best->name != candidate) {
        return suggestion(candidate, nodes);
      }
    }
    return "";
  }

  // Groups a request's accesses by the services that they join.
  std::vector<Service> group_by_service(const L3smRequest& request) {
    std::vector<Service> services;
    std::unordered_map<std::string_view, std::size_t> positions;
    for (const L3smService& service : request.services) {
      positions.emplace(service.id, services.size());
      services.push_back({service});
    }
    for (const L3smAccess& access : request.accesses) {
      hoses_ += access.vpns->size();
      if (hoses_ > max_hoses) {
        access.source.reject(ErrorKind::too_large, "the request is past the limit of {} hoses",
                             max_hoses);
      }
      if (access.vpns->size() > 1) remark("gave the whole bandwidth in each VPN to", access.site);
      const NodeId pe = find_pe(access);
      for (const auto& [id, role] : *access.vpns) {
        const auto [found, is_new] = positions.try_emplace(id, services.size());
        if (is_new) {
          services.push_back({{.id = id}});
          remark("not in vpn-services, so made of only the sites given", id);
        }
        services[found->second].members.push_back({&access, pe, role});
      }
    }
    return services;
  }

  // Returns whether the service is hub-and-spoke (RFC 8299, section 6.4). If the service's topology
  // and its sites' roles disagree, it chooses the reading in which more sites can reach each other.
  bool has_spokes(const Service& service) {
    const auto count = [&](ServiceRole role) {
      return std::ranges::count(service.members, role, &Member::role);
    };
    const auto& [id, customer, topology] = service.stated;
    if (topology == ServiceTopology::unspecified && count(ServiceRole::hub) > 0) {
      remark("read as hub-spoke, from the roles of the sites", id);
      return true;
    }
    if (topology == ServiceTopology::unspecified || topology == ServiceTopology::any_to_any) {
      if (count(ServiceRole::spoke) > 0) remark("ignored the spoke roles of any-to-any VPNs", id);
      return false;
    }
    if (count(ServiceRole::any_to_any) > 0) remark("made hubs of the sites with no role in", id);
    if (topology == ServiceTopology::hub_spoke_disjoint && count(ServiceRole::hub) > 1) {
      remark("read hub-spoke-disjoint as hub-spoke, in which hubs can reach each other", id);
    }
    return true;
  }

  Vpn vpn_of(const Service& service) {
    VpnBuilder builder{.vpn = {.name = service.stated.id}};
    builder.vpn.customer = service.stated.customer;
    std::unordered_map<std::string_view, std::size_t> accesses_of_site;
    for (const Member& member : service.members) ++accesses_of_site[member.access->site];
    const bool is_hub_spoke = has_spokes(service);
    for (const auto& [access, pe, role] : service.members) {
      const Value source = access->source;
      const bool is_alone = accesses_of_site[access->site] == 1;
      const bool is_spoke = is_hub_spoke && role == ServiceRole::spoke;
      const std::string name = is_alone ? access->site : full_name(*access);
      Site site{.name = source.unwrap(checked_name(name)),
                .pe = pe,
                .send = access->send,
                .receive = access->receive,
                .role = is_spoke ? SiteRole::spoke : SiteRole::hub};
      source.unwrap(builder.add(std::move(site)));
    }
    return std::move(builder.vpn);
  }

  // Adds the service's VPN to the file. A later request for the same VPN replaces an earlier one.
  void add_vpn(const Service& service) {
    const std::string& id = service.stated.id;
    if (service.members.empty()) {
      remark("left out VPNs that have no sites", id);
      return;
    }
    const auto [found, is_new] = positions_.try_emplace(id, file_.vpns.size());
    if (is_new) {
      whole_file.unwrap(check_vpn_count(file_.vpns.size() + 1));
      file_.vpns.emplace_back();
    } else {
      remark("took the last of several requests for", id);
    }
    file_.vpns[found->second] = vpn_of(service);
  }

  TopologyNames names_;
  const std::map<std::string, std::string>& site_pes_;
  std::set<std::string> used_entries_;  // the keys of `site_pes_` that matched an access
  std::map<std::string_view, std::set<std::string>> remarks_;
  // Each VPN's position in `file_.vpns`, keyed by the VPN's name.
  std::unordered_map<std::string, std::size_t> positions_;
  std::size_t hoses_ = 0;
  VpnFile file_;
};

}  // namespace

VpnFile read_l3sm(const std::vector<Value>& requests, const Topology& topology,
                  const VpnOptions& options) {
  VpnFile file = L3smMapper(topology, options).run(requests);
  if (options.replaced == nullptr) return file;
  Vpn& vpn = file.vpns.front();
  const OmittedSettings omitted{.customer = vpn.customer.empty(),
                                .model = true,
                                .constraints = true,
                                .max_send = true,
                                .max_receive = true,
                                .outer_spaces = true};
  keep_omitted_settings(*options.replaced, omitted, vpn, file.notes);
  return file;
}

}  // namespace hydrant::formats
