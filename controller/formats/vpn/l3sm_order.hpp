// What Hydrant takes from one L3SM request (RFC 8299), before it is mapped to VPNs. The texts and
// places are the document's, which must outlive it.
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

enum class ServiceTopology { unstated, any_to_any, hub_spoke, hub_spoke_disjoint };
enum class ServiceRole { any_to_any, hub, spoke };

struct L3smService {
  std::string id;
  std::string customer;
  ServiceTopology topology = ServiceTopology::unstated;
};

// The VPNs that an access joins, by id, with its role in each.
using Attachments = std::map<std::string, ServiceRole>;

struct L3smAccess {
  Value place;
  std::string site;
  std::string id;
  Bandwidth send;
  Bandwidth receive;
  std::shared_ptr<const Attachments> vpns;  // a site's accesses may share one policy

  // Whatever may name the PE.
  std::string_view bearer;
  std::string_view device;
  std::string_view location;
  std::string_view city;
};

struct L3smOrder {
  std::vector<L3smService> services;
  std::vector<L3smAccess> accesses;
};

// The `l3vpn-svc` containers of a document, in any wrapper. There are none if it is not L3SM.
std::vector<Value> find_l3sm_requests(Value root);

// Adds to `ignored` the name of each part of the request that has no bearing on the order.
L3smOrder read_l3sm_order(Value request, std::set<std::string>& ignored);

}  // namespace hydrant::formats
