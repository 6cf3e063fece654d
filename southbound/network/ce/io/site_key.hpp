// Reads a CE's key file, which is the API's answer to GET /vpns/{name}/sites/{site}/key.
#pragma once

#include <map>

#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

struct SiteKey {
  Credentials credentials;
  std::string vpn;
  std::string site;
  // The Hose IDs of this site and its peers, by the name of the site.
  std::map<std::string, HoseId> hoses;
};

Result<SiteKey> read_site_key(std::string_view bytes);

}  // namespace hydrant::ce
