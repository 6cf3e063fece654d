#include "controller/service/provisioning/event_text.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace hydrant {

std::string summary_of(const Stage& stage) {
  const Vpn& vpn = stage.order->vpn;
  const std::string cut_off =
      stage.cut_off.empty() ? "" : fmt::format(" ({} cut off)", stage.cut_off.size());
  return fmt::format("{} sites{}, {}, at a cost of {:.10g}", vpn.sites.size(), cut_off,
                     name_of(vpn.model), stage.layout.plan.cost);
}

std::string describe_hose_changes(const Vpn& before, const Vpn& after) {
  std::map<HoseId, const Site*> gone;
  for (const Site& site : before.sites) gone[site.hose] = &site;
  std::vector<std::string> changes;
  for (const Site& site : after.sites) {
    const auto old = gone.extract(site.hose);
    if (old && old.mapped()->send == site.send && old.mapped()->receive == site.receive) continue;
    changes.push_back(fmt::format("'{}' {} {} and receives {} Mbit/s", site.name,
                                  old ? "now sends" : "joins, sends", mbps_text(site.send),
                                  mbps_text(site.receive)));
  }
  for (const auto& [hose, site] : gone) changes.push_back(fmt::format("'{}' leaves", site->name));

  constexpr std::size_t most_named = 3;
  std::string text;
  for (std::size_t i = 0; i < std::min(changes.size(), most_named); ++i) text += changes[i] + "; ";
  if (changes.size() > most_named) text += fmt::format("{} more; ", changes.size() - most_named);
  return text;
}

}  // namespace hydrant
