// The key file of `hydrant ce`, which is the answer of GET /vpns/{name}/sites/{site}/key.
#pragma once

#include <map>

#include "southbound/network/ce/channel.hpp"

namespace hydrant::cli {

struct SiteKey {
  ce::Credentials credentials;
  std::string vpn;
  std::string site;
  std::map<std::string, HoseId> hoses;  // its own and its peers', by site
};

Result<SiteKey> load_site_key(const std::string& path);

}  // namespace hydrant::cli
