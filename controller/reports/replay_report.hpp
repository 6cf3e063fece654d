// The result of replaying recorded traffic through dynamic hoses, as a table, as JSON and as a
// plot.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/formats/traffic/traffic_reader.hpp"

namespace hydrant {

// The input of `hydrant replay`, and what happened to the hoses.
struct Replay {
  Vpn vpn;
  std::vector<TrafficSample> traffic;
  std::vector<TrafficSample> hoses;  // for each sample, the hose when its interval began

  std::size_t intervals = 0;
  // How many changes were signalled. One change may resize several hoses.
  std::size_t changes = 0;
  // How many intervals ended with some hose smaller than its predictor wanted.
  std::size_t short_of_room = 0;
  // The mean over time of what the routers reserved, summed over all links.
  double reserved_mbps = 0;
  // What hoses fixed at each site's peak would reserve, or nothing if they do not fit.
  std::optional<double> peak_reserved_mbps;
};

// Sums over samples, with rates in Mbit/s. The send and the receive hose each count as a sample.
struct HoseFigures {
  std::size_t samples = 0;
  std::size_t resizes = 0;
  double traffic = 0;
  double hose = 0;
  double peak = 0;  // the hose, if it were fixed at the highest sample
  double over = 0;  // the traffic in excess of the hose

  HoseFigures& operator+=(const HoseFigures& other);
};

// Returns the indices of `traffic`, sorted by time. Samples of the same time keep their order.
std::vector<std::size_t> in_time_order(const std::vector<TrafficSample>& traffic);

// Returns the figures of each site, indexed by SiteId.
std::vector<HoseFigures> figures_of(const Replay& replay);

std::string replay_text(const Replay& replay);
std::string replay_json(const Replay& replay);
std::string replay_svg(const Replay& replay);

}  // namespace hydrant
