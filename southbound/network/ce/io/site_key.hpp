// The key file of `hydrant ce`, which is the answer of GET /vpns/{name}/sites/{site}/key.
#pragma once

#include <map>

#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

struct SiteKey {
  Credentials credentials;
  std::string vpn;
  std::string site;
  std::map<std::string, HoseId> hoses;  // its own and its peers', by site
};

Result<SiteKey> read_site_key(std::string_view bytes);

}  // namespace hydrant::ce
