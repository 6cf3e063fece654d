#include "southbound/rsvp/driver/wanted_state.hpp"

#include <algorithm>

#include "controller/model/rooted_tree.hpp"

namespace hydrant::rsvp_driver {
namespace {

using extensions::PackedSubLspRoute;
using extensions::SubLspRoute;

class Unfolder {
 public:
  Unfolder(const Vpn& vpn, const AddressMap& addresses, const Settings& settings)
      : vpn_(vpn),
        addresses_(addresses),
        topology_(addresses.topology()),
        settings_(settings),
        rooted_(topology_) {}

  void add_hoses() {
    const auto ce_count = static_cast<std::uint16_t>(vpn_.sites.size());
    for (const Site& site : vpn_.sites) {
      demands_.hoses[{address_of(site), site.hose}] = {
          {site.send, site.receive}, site.role, ce_count};
    }
  }

  std::optional<Fault> add_sender(const Tree& tree, std::size_t index, const Site& from) {
    rooted_.hang(tree.lanes, from.pe);
    std::vector<std::optional<PackedSubLspRoute>> way_to(rooted_.branches().size());
    for (const SiteId receiver : tree.receivers) {
      const Site& to = vpn_.site(receiver);
      if (!talks(from, to)) continue;
      const Purpose purpose = purpose_of(from, to);
      const auto position = rooted_.position_of(to.pe);
      if (position && way_to[*position] && purpose.is_hose_lsp()) continue;
      if (position && !way_to[*position]) way_to[*position] = way_along(*position);
      if (!position || !way_to[*position]) {
        return fault(from, fmt::format("the plan has no route from {} to {}", from.name, to.name));
      }
      if (++sub_lsps_ > settings_.max_sub_lsps) {
        return fault(from, fmt::format("the VPN needs more than {} sub-LSPs, the agent's limit",
                                       settings_.max_sub_lsps));
      }
      Demand& demand = demands_.lsps[purpose];
      demand.rate = rate_of(from, to);
      demand.role = from.role;
      demand.leaves.push_back({*way_to[*position], index});
    }
    return std::nullopt;
  }

  // A sender has one sub-LSP to each PE, whichever trees its sites are in.
  Demands finish() {
    const auto egress = [](const Demand::Leaf& leaf) { return leaf.way.egress; };
    for (auto& [purpose, demand] : demands_.lsps) {
      std::ranges::stable_sort(demand.leaves, {}, egress);
      const auto is_repeat = [&](const auto& a, const auto& b) { return egress(a) == egress(b); };
      demand.leaves.erase(std::unique(demand.leaves.begin(), demand.leaves.end(), is_repeat),
                          demand.leaves.end());
    }
    return std::move(demands_);
  }

 private:
  [[nodiscard]] const IpAddress& address_of(const Site& site) const {
    return topology_.node(site.pe).router_id;
  }

  [[nodiscard]] Fault fault(const Site& site, std::string reason) const {
    return {topology_.node(site.pe).name, std::move(reason)};
  }

  [[nodiscard]] Purpose purpose_of(const Site& from, const Site& to) const {
    Purpose purpose{settings_.profile == Profile::standard ? Model::pipe : vpn_.model,
                    address_of(from), from.hose};
    if (!purpose.is_hose_lsp()) purpose.destination = to.hose;
    return purpose;
  }

  [[nodiscard]] Bandwidth rate_of(const Site& from, const Site& to) const {
    if (vpn_.model == Model::pipe) return std::min(from.send, to.receive);
    return settings_.profile == Profile::standard ? Bandwidth() : from.send;
  }

  // From the root of the tree that was hung last. None if a link of it leads only the other way.
  std::optional<PackedSubLspRoute> way_along(std::uint32_t position) {
    const auto& branches = rooted_.branches();
    std::vector<LaneId> lanes;
    for (std::uint32_t at = position; at != 0; at = branches[at].parent) {
      if (!branches[at].down) return {};
      lanes.push_back(*branches[at].down);
    }
    SubLspRoute way{topology_.node(branches[position].node).router_id};
    way.route.reserve(lanes.size() + 1);
    way.route.push_back(rsvp::Hop::strict(topology_.node(branches[0].node).router_id));
    for (auto lane = lanes.rbegin(); lane != lanes.rend(); ++lane) {
      addresses_.append_hops(way.route, *lane);
    }
    // Routers that know none of the drafts choose the component themselves.
    if (settings_.profile == Profile::standard) {
      std::erase_if(way.route, [](const rsvp::Hop& hop) { return !extensions::is_place(hop); });
    }
    return PackedSubLspRoute(way);
  }

  const Vpn& vpn_;
  const AddressMap& addresses_;
  const Topology& topology_;
  const Settings& settings_;
  RootedTree rooted_;
  Demands demands_;
  std::size_t sub_lsps_ = 0;
};

}  // namespace

tl::expected<Demands, Fault> demands_of(const Intent& intent, const AddressMap& addresses,
                                        const Settings& settings) {
  if (!intent.wanted) return Demands();
  Unfolder unfolder(intent.vpn, addresses, settings);
  if (settings.profile == Profile::hose) unfolder.add_hoses();
  for (std::size_t index = 0; index < intent.trees.size(); ++index) {
    const Tree& tree = intent.trees[index];
    for (const SiteId sender : tree.senders) {
      auto fault = unfolder.add_sender(tree, index, intent.vpn.site(sender));
      if (fault) return tl::unexpected(std::move(*fault));
    }
  }
  return unfolder.finish();
}

}  // namespace hydrant::rsvp_driver
