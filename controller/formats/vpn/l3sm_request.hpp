// The parts of an L3SM request (RFC 8299) that Hydrant uses, before they are mapped to VPNs. The
// string views and Values point into the Document, which must outlive them.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/document.hpp"

namespace hydrant::formats {

enum class ServiceTopology { unspecified, any_to_any, hub_spoke, hub_spoke_disjoint };
enum class ServiceRole { any_to_any, hub, spoke };

// One `vpn-service`.
struct L3smService {
  std::string id;
  std::string customer;
  ServiceTopology topology = ServiceTopology::unspecified;
};

// The VPNs that an access joins, by id, with its role in each.
using Attachments = std::map<std::string, ServiceRole>;

// One `site-network-access`. It becomes a hose in each VPN that it joins.
struct L3smAccess {
  Value source;  // the access's place in the document, for error messages
  std::string site;
  std::string id;
  Bandwidth send;
  Bandwidth receive;
  std::shared_ptr<const Attachments> vpns;  // a site's accesses may share one policy

  // Any of these may name the PE to which the access is attached.
  std::string_view bearer;
  std::string_view device;
  std::string_view location;
  std::string_view city;
};

struct L3smRequest {
  std::vector<L3smService> services;
  std::vector<L3smAccess> accesses;
};

// Returns the `l3vpn-svc` containers of a document, looking inside NETCONF and RESTCONF wrappers.
// The result is empty if the document is not L3SM.
std::vector<Value> find_l3sm_requests(Value root);

// Reads one `l3vpn-svc` container, and adds the names of its unused parts to `ignored`.
L3smRequest read_l3sm_request(Value container, std::set<std::string>& ignored);

}  // namespace hydrant::formats
