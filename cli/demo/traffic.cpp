#include "cli/demo/traffic.hpp"

#include <cmath>
#include <numbers>

#include <nlohmann/json.hpp>

namespace hydrant::cli {

DemoTraffic::DemoTraffic(http::Client api, const std::vector<SampleVpn>& samples)
    : api_(std::move(api)) {
  for (const auto& [vpn, pipe_cost] : samples) {
    if (vpn.sites.front().dynamic) vpns_.push_back(vpn);
  }
}

// The load is a sine wave with some noise. Each site's peak is at a different time of the day.
void DemoTraffic::report() {
  constexpr double samples_a_day = 90;
  std::normal_distribution noise(1.0, 0.03);
  ++sample_;
  const double day = sample_ / samples_a_day;
  const auto load_at = [&](double time) {
    return (1.9 + 1.3 * std::sin(2 * std::numbers::pi * time)) * noise(random_);
  };
  for (const Vpn& vpn : vpns_) {
    nlohmann::json items;
    for (const Site& site : vpn.sites) {
      const double time = day + site.hose.value() / static_cast<double>(vpn.sites.size());
      items.push_back({{"site", site.name},
                       {"send_mbps", site.send.mbps() * load_at(time)},
                       {"receive_mbps", site.receive.mbps() * load_at(time + 0.2)}});
    }
    std::ignore = api_.call("POST", "/api/v1/vpns/" + http::escape(vpn.name) + "/usage",
                            nlohmann::json{{"items", items}}.dump());
  }
}

}  // namespace hydrant::cli
