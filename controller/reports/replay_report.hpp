// Reports what happened when recorded traffic was replayed through dynamic hoses. The report is a
// table, JSON or a plot.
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
  // For each sample in `traffic`, the sizes of the site's hoses when the sample's interval began.
  std::vector<TrafficSample> hoses;

  std::size_t intervals = 0;
  // How many changes were signalled. One change may resize several hoses.
  std::size_t changes = 0;
  // How many intervals ended with some hose smaller than its predictor wanted.
  std::size_t short_of_room = 0;
  // The mean over time of what the routers reserved, summed over all links.
  double reserved_mbps = 0;
  // What the VPN would reserve if each hose were fixed at its site's peak traffic. It is empty if
  // such hoses do not fit.
  std::optional<double> peak_reserved_mbps;
};

// Sums over samples, with rates in Mbit/s. Each traffic sample counts twice: once for the send hose
// and once for the receive hose.
struct HoseFigures {
  std::size_t samples = 0;
  std::size_t resizes = 0;
  double traffic = 0;
  double hose = 0;
  double peak = 0;  // what `hose` would be if each hose were fixed at its highest sample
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
