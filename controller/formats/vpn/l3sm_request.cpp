// YANG data has the same structure in JSON (RFC 7951) and in XML, apart from prefixes and lists, so
// one reader serves both. Scalars are parsed from their text, because real requests quote numbers
// or leave them bare regardless of their YANG type.
#include "controller/formats/vpn/l3sm_request.hpp"

#include <algorithm>
#include <array>

#include "controller/formats/text/names.hpp"
#include "controller/formats/text/numbers.hpp"
#include "controller/formats/text/text.hpp"

namespace hydrant::formats {
namespace {

constexpr std::size_t max_ignored_names = 200;

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

// Returns the entries of the YANG list with this name. If the name is that of a container or a
// leaf, the result has one item. XML repeats the element for each entry, whereas JSON has an array.
std::vector<Value> entries(std::optional<Value> parent, std::string_view name) {
  std::vector<Value> found;
  if (!parent) return found;
  for (const Value member : *parent) {
    if (without_prefix(member.key()) != name || member.kind() == Kind::null) continue;
    if (member.kind() != Kind::list) {
      found.push_back(member);
      continue;
    }
    for (const Value entry : member) found.push_back(entry);
  }
  return found;
}

// Returns the container or leaf with this name, which may appear at most once.
std::optional<Value> child(std::optional<Value> parent, std::string_view name) {
  const std::vector<Value> found = entries(parent, name);
  if (found.size() > 1) found[1].invalid("'{}' is given twice", name);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

Value required(Value parent, std::string_view name) {
  const auto found = child(parent, name);
  if (!found) parent.invalid("'{}' is missing", name);
  return *found;
}

std::string_view text_of(std::optional<Value> parent, std::string_view name) {
  const auto leaf = child(parent, name);
  return leaf ? leaf->content() : "";
}

std::string id_of(Value parent, std::string_view name) {
  const Value leaf = required(parent, name);
  return leaf.unwrap(checked_name(leaf.content()));
}

Bandwidth rate_of(Value service, std::string_view name) {
  const Value leaf = required(service, name);
  return leaf.unwrap(parse_rate(leaf.content(), *rate_unit("bit/s")));
}

// Returns the position in `known` of the YANG identity that a leaf holds.
std::size_t identity_of(Value leaf, std::initializer_list<std::string_view> known) {
  const std::string_view name = without_prefix(leaf.content());
  const auto* const found = std::ranges::find(known, name);
  if (found == known.end()) {
    leaf.invalid("unknown value {}{}", quote(name), suggestion(name, known));
  }
  return static_cast<std::size_t>(found - known.begin());
}

ServiceRole role_in(Value attachment) {
  const auto leaf = child(attachment, "site-role");
  if (!leaf) return ServiceRole::any_to_any;
  return static_cast<ServiceRole>(
      identity_of(*leaf, {"any-to-any-role", "hub-role", "spoke-role"}));
}

// The locations, devices and policies of one site, to which its accesses refer by id.
struct SiteTables {
  std::map<std::string_view, std::string_view> city_of_location;
  std::map<std::string_view, std::string_view> location_of_device;
  std::map<std::string_view, std::shared_ptr<const Attachments>> policies;
};

// Reads one `l3vpn-svc` container into an L3smRequest, and records the names of the parts that it
// does not use, so that the user can be told.
class RequestReader {
 public:
  explicit RequestReader(std::set<std::string>& ignored) : ignored_(ignored) {}

  L3smRequest read(Value request) && {
    declare_used(request, {"vpn-services", "sites"});
    std::set<std::string> ids;
    for (const Value service : list(request, "vpn-services", "vpn-service")) {
      const std::string& id = request_.services.emplace_back(read_service(service)).id;
      if (!ids.insert(id).second) service.invalid("duplicate VPN {}", quote(id));
    }
    ids.clear();
    for (const Value site : list(request, "sites", "site")) {
      const std::string id = id_of(site, "site-id");
      if (!ids.insert(id).second) site.invalid("duplicate site {}", quote(id));
      read_site(site, id);
    }
    return std::move(request_);
  }

 private:
  // Records every member of the container that is not in `used` as ignored, and returns the
  // container. It also rejects NETCONF's delete and remove operations.
  std::optional<Value> declare_used(std::optional<Value> container,
                                    std::initializer_list<std::string_view> used) {
    if (!container) return container;
    for (const Value member : container->object()) {
      const std::string_view name = without_prefix(member.key());
      if (member.key().starts_with('@')) {
        const bool deletes = member.content() == "delete" || member.content() == "remove";
        if (name.ends_with("operation") && deletes) member.invalid("a request cannot delete");
      } else if (std::ranges::count(used, name) == 0 && ignored_.size() < max_ignored_names) {
        ignored_.insert(excerpt(name));
      }
    }
    return container;
  }

  // Returns the entries of a list that is wrapped in a container, as most of L3SM's lists are. For
  // example, the list `site` is in the container `sites`.
  std::vector<Value> list(Value parent, std::string_view container, std::string_view entry) {
    return entries(declare_used(child(parent, container), {entry}), entry);
  }

  L3smService read_service(Value value) {
    declare_used(value, {"vpn-id", "customer-name", "vpn-service-topology"});
    L3smService service{.id = id_of(value, "vpn-id")};
    if (!text_of(value, "customer-name").empty()) service.customer = id_of(value, "customer-name");
    if (const auto leaf = child(value, "vpn-service-topology")) {
      service.topology = static_cast<ServiceTopology>(
          1 + identity_of(*leaf, {"any-to-any", "hub-spoke", "hub-spoke-disjoint"}));
    }
    return service;
  }

  // Reads the VPNs that a policy joins. The policy's filters are ignored, so one VPN may appear
  // with two roles. If one of them is the spoke role, the other role wins, because it lets the site
  // reach more of the VPN.
  std::shared_ptr<const Attachments> read_policy(Value policy) {
    declare_used(policy, {"vpn-policy-id", "entries"});
    Attachments vpns;
    for (const Value entry : entries(policy, "entries")) {
      for (const Value vpn : entries(declare_used(entry, {"id", "vpn"}), "vpn")) {
        declare_used(vpn, {"vpn-id", "site-role"});
        const auto [found, is_new] = vpns.try_emplace(id_of(vpn, "vpn-id"), role_in(vpn));
        if (found->second == ServiceRole::spoke) found->second = role_in(vpn);
      }
    }
    if (vpns.empty()) policy.invalid("the policy names no VPN");
    return std::make_shared<const Attachments>(std::move(vpns));
  }

  void read_site(Value site, const std::string& id) {
    declare_used(site,
                 {"site-id", "locations", "devices", "vpn-policies", "site-network-accesses"});
    SiteTables tables;
    for (const Value location : list(site, "locations", "location")) {
      declare_used(location, {"location-id", "city"});
      tables.city_of_location[text_of(location, "location-id")] = text_of(location, "city");
    }
    for (const Value device : list(site, "devices", "device")) {
      declare_used(device, {"device-id", "location"});
      tables.location_of_device[text_of(device, "device-id")] = text_of(device, "location");
    }
    for (const Value policy : list(site, "vpn-policies", "vpn-policy")) {
      tables.policies[text_of(policy, "vpn-policy-id")] = read_policy(policy);
    }
    const auto accesses = list(site, "site-network-accesses", "site-network-access");
    if (accesses.empty()) site.invalid("site {} has no site-network-access", quote(id));
    for (const Value access : accesses) {
      request_.accesses.push_back(read_access(access, id, tables));
    }
  }

  std::shared_ptr<const Attachments> read_attachment(Value value, const SiteTables& tables) {
    declare_used(value, {"vpn-id", "site-role", "vpn-policy-id"});
    const auto policy = child(value, "vpn-policy-id");
    if (!policy) {
      return std::make_shared<const Attachments>(
          Attachments{{id_of(value, "vpn-id"), role_in(value)}});
    }
    const auto found = tables.policies.find(policy->content());
    if (found == tables.policies.end()) {
      policy->invalid("the site has no policy {}", quote(policy->content()));
    }
    return found->second;
  }

  L3smAccess read_access(Value value, const std::string& site, SiteTables& tables) {
    declare_used(value, {"site-network-access-id", "location-reference", "device-reference",
                         "bearer", "service", "vpn-attachment"});
    const Value service = required(value, "service");
    declare_used(service, {"svc-input-bandwidth", "svc-output-bandwidth"});
    // RFC 8299, section 6.12.1: input and output are as the customer sees them.
    L3smAccess access{.source = value,
                      .site = site,
                      .id = id_of(value, "site-network-access-id"),
                      .send = rate_of(service, "svc-output-bandwidth"),
                      .receive = rate_of(service, "svc-input-bandwidth"),
                      .vpns = read_attachment(required(value, "vpn-attachment"), tables),
                      .bearer = text_of(declare_used(child(value, "bearer"), {"bearer-reference"}),
                                        "bearer-reference"),
                      .device = text_of(value, "device-reference"),
                      .location = text_of(value, "location-reference")};
    if (access.location.empty()) access.location = tables.location_of_device[access.device];
    if (access.location.empty() && tables.city_of_location.size() == 1) {
      access.location = tables.city_of_location.begin()->first;
    }
    const auto city = tables.city_of_location.find(access.location);
    if (city != tables.city_of_location.end()) access.city = city->second;
    return access;
  }

  std::set<std::string>& ignored_;
  L3smRequest request_;
};

// Searches `value` for `l3vpn-svc` containers, descending only into known wrappers.
void collect_requests(Value value, std::vector<Value>& found) {
  // These are NETCONF's and RESTCONF's wrappers. The empty name matches the root of a JSON document
  // and the items of a list.
  constexpr std::array<std::string_view, 6> wrappers{"",    "data",      "config",
                                                     "rpc", "rpc-reply", "edit-config"};
  const std::string_view name = without_prefix(value.key());
  if (name == "l3vpn-svc") {
    found.push_back(value);
  } else if (std::ranges::count(wrappers, name) > 0) {
    for (const Value member : value) collect_requests(member, found);
  }
}

}  // namespace

std::vector<Value> find_l3sm_requests(Value root) {
  std::vector<Value> found;
  collect_requests(root, found);
  return found;
}

L3smRequest read_l3sm_request(Value container, std::set<std::string>& ignored) {
  return RequestReader(ignored).read(container);
}

}  // namespace hydrant::formats
