#include "tests/southbound/network/forwarding/provider.hpp"

#include <set>

#include "controller/model/routes.hpp"

namespace hydrant::test {
namespace {

// Builds a traffic matrix as a maximum flow from the send hoses to the receive hoses, by augmenting
// paths.
class MaxFlowMatrix {
 public:
  explicit MaxFlowMatrix(const Vpn& vpn) {
    for (const Site& site : vpn.sites) {
      to_send_[site.hose] = site.send;
      to_receive_[site.hose] = site.receive;
    }
  }

  void allow(HoseId from, HoseId to) { rates_[{from, to}]; }

  // Adds as much of `wanted` as both hoses have room for.
  void add(HoseId from, HoseId to, Bandwidth wanted) {
    const Bandwidth rate = std::min({wanted, to_send_[from], to_receive_[to]});
    rates_[{from, to}] += rate;
    to_send_[from] -= rate;
    to_receive_[to] -= rate;
  }

  void fill() {
    for (auto& [from, left] : to_send_) {
      for (Bandwidth placed = left; !placed.is_zero() && !left.is_zero(); left -= placed) {
        std::set<HoseId> seen;
        placed = place(from, left, seen);
      }
    }
  }

  [[nodiscard]] Flows flows(VpnId vpn) const {
    Flows flows;
    for (const auto& [pair, rate] : rates_) flows.push_back({vpn, pair.first, pair.second, rate});
    return flows;
  }

 private:
  // Finds a receiver with room, or makes room at one by moving another sender's traffic away.
  Bandwidth place(HoseId from, Bandwidth most, std::set<HoseId>& seen) {
    if (!seen.insert(from).second) return {};
    for (auto& [pair, rate] : rates_) {
      if (pair.first != from) continue;
      Bandwidth placed = std::min(most, to_receive_[pair.second]);
      to_receive_[pair.second] -= placed;
      for (auto& [other, held] : rates_) {
        if (!placed.is_zero() || other.second != pair.second || held.is_zero()) continue;
        placed = place(other.first, std::min(most, held), seen);
        held -= placed;
      }
      rate += placed;
      if (!placed.is_zero()) return placed;
    }
    return {};
  }

  std::map<HoseId, Bandwidth> to_send_;
  std::map<HoseId, Bandwidth> to_receive_;
  std::map<std::pair<HoseId, HoseId>, Bandwidth> rates_;
};

}  // namespace

RecordPtr Provider::create(const Vpn& vpn) {
  const auto created = world.controller().provisioning.create({}, {world.topology(), {vpn}});
  if (!created) throw std::logic_error(created.error().error.message);
  EXPECT_TRUE(world.settle());
  EXPECT_EQ(record(vpn.name)->state(), VpnState::active) << record(vpn.name)->reason;
  return record(vpn.name);
}

void Provider::amend(const std::string& name, const std::function<void(Vpn&)>& edit) {
  const auto changed =
      world.controller().provisioning.amend({{}, name}, [&](const Topology&, Vpn vpn) {
        edit(vpn);
        return vpn;
      });
  if (!changed) throw std::logic_error(changed.error().error.message);
}

RecordPtr Provider::record(const std::string& name) {
  return world.controller().state_manager.read([&](const CommittedState& committed) {
    return look_up(committed.inventory, {{}, name}).value();
  });
}

std::vector<LinkSpec> random_ring(std::mt19937_64& random, std::size_t nodes) {
  const auto name = [nodes](std::size_t node) { return fmt::format("R{}", node % nodes); };
  std::vector<LinkSpec> links;
  for (std::size_t i = 0; i < nodes + nodes / 2; ++i) {
    const std::size_t far = i + 1 + (i < nodes ? 0 : random() % (nodes - 1));
    links.push_back({name(i), name(far), 4e7, 1.0 + random() % 4, 0, random() % 5 == 0 ? 2 : 0});
  }
  return links;
}

std::vector<SiteSpec> random_sites(std::mt19937_64& random, std::size_t nodes, bool has_spokes) {
  const double unit = std::array{0.001, 0.137, 4001.0}.at(random() % 3);
  std::vector<SiteSpec> sites;
  for (std::size_t count = 3 + random() % 5; sites.size() < count;) {
    const bool is_spoke = has_spokes && !sites.empty() && random() % 3 != 0;
    sites.push_back({fmt::format("s{}", sites.size()), fmt::format("R{}", random() % nodes),
                     unit * (1 + random() % 100), unit * (1 + random() % 100),
                     is_spoke ? SiteRole::spoke : SiteRole::hub});
  }
  return sites;
}

lab::Flow flow_of(const VpnRecord& record, std::string_view from, std::string_view to,
                  Bandwidth rate) {
  const auto hose = [&](std::string_view name) {
    return std::ranges::find(record.vpn().sites, name, &Site::name)->hose;
  };
  return {record.id, hose(from), hose(to), rate};
}

Flows random_matrix(const VpnRecord& record, std::mt19937_64& random) {
  const Vpn& vpn = record.last().layout.vpn;
  MaxFlowMatrix filling(vpn);
  for (const Site& from : vpn.sites) {
    for (const Site& to : vpn.sites) {
      if (&from == &to || (from.role == SiteRole::spoke && to.role == SiteRole::spoke)) continue;
      const std::uint64_t share = std::min(from.send, to.receive).kbps() / vpn.sites.size();
      filling.add(from.hose, to.hose, Bandwidth::from_kbps(1 + random() % (share + 1)));
    }
  }
  filling.fill();
  return filling.flows(record.id);
}

Flows worst_matrix(const VpnRecord& record, LaneId lane) {
  const Layout& layout = record.last().layout;
  MaxFlowMatrix filling(layout.vpn);
  for_each_route(*record.topology, layout.vpn, layout.plan.trees,
                 [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                   if (std::ranges::count(route, lane) == 0) return;
                   filling.allow(layout.vpn.site(from).hose, layout.vpn.site(to).hose);
                 });
  filling.fill();
  return filling.flows(record.id);
}

testing::AssertionResult is_delivered_within_reservations(const Topology& topology,
                                                          const lab::TrafficResult& result) {
  std::string flaws;
  for (const auto& [where, bytes] : result.drops) {
    flaws += fmt::format("{} dropped {} bytes: {}\n", topology.node(where.first).name, bytes,
                         description_of(where.second).explanation);
  }
  if (result.total.sent == 0 || result.total.delivered != result.total.sent) {
    flaws += fmt::format("{} of {} bytes arrived\n", result.total.delivered, result.total.sent);
  }
  for (const auto& [lane, load] : result.lanes) {
    if (load.peak <= load.reserved) continue;
    flaws += fmt::format("{} carried {} on a reservation of {}\n",
                         topology.link(topology.lane(lane).arc).name, mbps_text(load.peak),
                         mbps_text(load.reserved));
  }
  return flaws.empty() ? testing::AssertionSuccess() : testing::AssertionFailure() << flaws;
}

std::string model_label(const testing::TestParamInfo<Model>& info) {
  std::string label(name_of(info.param));
  std::ranges::replace(label, '-', '_');
  return label;
}

}  // namespace hydrant::test
