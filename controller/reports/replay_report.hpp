// What dynamic hoses made of recorded traffic: the figures, and those as a table, JSON and a plot.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "controller/formats/traffic/traffic_reader.hpp"

namespace hydrant {

struct Replay {
  Vpn vpn;
  std::vector<TrafficSample> traffic;
  std::vector<TrafficSample> hoses;  // for each sample, as its interval began

  std::size_t intervals = 0;
  std::size_t changes = 0;        // that were signalled, each of any number of hoses
  std::size_t short_of_room = 0;  // intervals after which some hose got less than it wanted
  // Summed over all links: the mean of what the routers held, and the plan for fixed hoses at each
  // site's peaks, if that fits.
  double reserved_mbps = 0;
  std::optional<double> peak_reserved_mbps;
};

// Sums over samples, in Mbit/s, with sending and receiving counted apart.
struct HoseFigures {
  std::size_t samples = 0;
  std::size_t resizes = 0;
  double traffic = 0;
  double hose = 0;
  double peak = 0;  // as if the hose were fixed at the most that it ever carried
  double over = 0;

  HoseFigures& operator+=(const HoseFigures& other);
};

// Positions in `traffic`, by time and then as they came.
std::vector<std::size_t> in_time_order(const std::vector<TrafficSample>& traffic);

// By site.
std::vector<HoseFigures> figures_of(const Replay& replay);

std::string replay_text(const Replay& replay);
std::string replay_json(const Replay& replay);
std::string replay_svg(const Replay& replay);

}  // namespace hydrant
