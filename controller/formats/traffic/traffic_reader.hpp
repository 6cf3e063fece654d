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
  // One sample for each row, in the file's order, which need not be the order of time. There is at
  // least one sample, and no site has two for the same time.
  std::vector<TrafficSample> samples;
  std::vector<std::string> notes;  // what was assumed or ignored
};

// Every row must name one of the VPN's sites. An error's message starts with its location in the
// file, and its kind is `malformed`, `invalid` or `too_large`.
Result<TrafficFile> read_traffic(std::string_view bytes, const Vpn& vpn);

}  // namespace hydrant
