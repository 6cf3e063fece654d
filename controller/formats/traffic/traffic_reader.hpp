// Reads recorded traffic: a CSV with the columns time, site, send_mbps and receive_mbps.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "controller/formats/text/times.hpp"
#include "controller/model/vpn.hpp"
#include "support/error.hpp"

namespace hydrant {

struct TrafficSample {
  UtcTime time;
  SiteId site;
  Bandwidth send;
  Bandwidth receive;
  friend bool operator==(const TrafficSample&, const TrafficSample&) = default;
};

struct TrafficFile {
  // One for each row, in the file's order, which need not be that of time. There is at least one,
  // and no site has two at one time.
  std::vector<TrafficSample> samples;
  std::vector<std::string> notes;  // what was assumed or ignored
};

// Every row's site must be one of the VPN's. An error starts with its place, and is `malformed`,
// `invalid` or `too_large`.
Result<TrafficFile> read_traffic(std::string_view bytes, const Vpn& vpn);

}  // namespace hydrant
