#include "southbound/rsvp/driver/wanted_state.hpp"

#include <algorithm>

#include "controller/model/rooted_tree.hpp"

namespace hydrant::rsvp_driver {
namespace {

using extensions::PackedSubLspRoute;
using extensions::SubLspRoute;

// Collects the wanted state of one VPN, sender by sender.
class WantedStateBuilder {
 public:
  WantedStateBuilder(const Vpn& vpn, const AddressMap& addresses, const Settings& settings)
      : vpn_(vpn),
        addresses_(addresses),
        topology_(addresses.topology()),
        settings_(settings),
        rooted_(topology_) {}

  void add_hoses() {
    const auto ce_count = static_cast<std::uint16_t>(vpn_.sites.size());
    for (const Site& site : vpn_.sites) {
      wanted_.hoses[{address_of(site), site.hose}] = {
          {site.send, site.receive}, site.role, ce_count};
    }
  }

  // Adds a sub-LSP from one site to each of the tree's receivers that it talks to.
  std::optional<Fault> add_sender(const Tree& tree, std::size_t index, const Site& from) {
    rooted_.assign(tree.lanes, from.pe);
    // Each route is built once, and kept at the position of its egress in the rooted tree.
    std::vector<std::optional<PackedSubLspRoute>> route_to(rooted_.branches().size());
    for (const SiteId receiver : tree.receivers) {
      const Site& to = vpn_.site(receiver);
      if (!talks(from, to)) continue;
      const TunnelKey tunnel = tunnel_of(from, to);
      const auto position = rooted_.position_of(to.pe);
      if (position && route_to[*position] && tunnel.is_hose_lsp()) continue;
      if (position && !route_to[*position]) route_to[*position] = route_to_branch(*position);
      if (!position || !route_to[*position]) {
        return fault(from, fmt::format("the plan has no route from {} to {}", from.name, to.name));
      }
      if (++sub_lsp_count_ > settings_.max_sub_lsps) {
        return fault(from, fmt::format("the VPN needs more than {} sub-LSPs, the agent's limit",
                                       settings_.max_sub_lsps));
      }
      WantedLsp& wanted_lsp = wanted_.lsps[tunnel];
      wanted_lsp.rate = rate_of(from, to);
      wanted_lsp.role = from.role;
      wanted_lsp.leaves.push_back({*route_to[*position], index});
    }
    return std::nullopt;
  }

  // Sorts each LSP's leaves by egress, and drops the duplicates. An LSP has only one sub-LSP to
  // each PE, even if the sites on that PE are in different trees.
  WantedState finish() {
    const auto egress = [](const WantedLsp::Leaf& leaf) { return leaf.sub_lsp.egress; };
    for (auto& [tunnel, wanted_lsp] : wanted_.lsps) {
      std::ranges::stable_sort(wanted_lsp.leaves, {}, egress);
      const auto is_repeat = [&](const auto& a, const auto& b) { return egress(a) == egress(b); };
      wanted_lsp.leaves.erase(
          std::unique(wanted_lsp.leaves.begin(), wanted_lsp.leaves.end(), is_repeat),
          wanted_lsp.leaves.end());
    }
    return std::move(wanted_);
  }

 private:
  [[nodiscard]] const IpAddress& address_of(const Site& site) const {
    return topology_.node(site.pe).router_id;
  }

  [[nodiscard]] Fault fault(const Site& site, std::string reason) const {
    return {topology_.node(site.pe).name, std::move(reason)};
  }

  [[nodiscard]] TunnelKey tunnel_of(const Site& from, const Site& to) const {
    TunnelKey tunnel{settings_.profile == Profile::standard ? Model::pipe : vpn_.model,
                     address_of(from), from.hose};
    if (!tunnel.is_hose_lsp()) tunnel.destination = to.hose;
    return tunnel;
  }

  [[nodiscard]] Bandwidth rate_of(const Site& from, const Site& to) const {
    if (vpn_.model == Model::pipe) return std::min(from.send, to.receive);
    return settings_.abilities().shares_reservations ? from.send : Bandwidth();
  }

  // Returns the route from the root of `rooted_` to one of its branches. Returns nothing if the
  // tree crosses some link of that route only toward the root.
  std::optional<PackedSubLspRoute> route_to_branch(std::uint32_t position) {
    const auto& branches = rooted_.branches();
    std::vector<LaneId> lanes;
    for (std::uint32_t at = position; at != 0; at = branches[at].parent) {
      if (!branches[at].down) return {};
      lanes.push_back(*branches[at].down);
    }
    SubLspRoute sub_lsp{topology_.node(branches[position].node).router_id};
    sub_lsp.route.reserve(lanes.size() + 1);
    sub_lsp.route.push_back(rsvp::Hop::strict(topology_.node(branches[0].node).router_id));
    for (auto lane = lanes.rbegin(); lane != lanes.rend(); ++lane) {
      addresses_.append_hops(sub_lsp.route, *lane);
    }
    // Plain routers choose the component of a bundle themselves, so the route names no components.
    if (settings_.profile == Profile::standard) {
      std::erase_if(sub_lsp.route,
                    [](const rsvp::Hop& hop) { return !extensions::names_node_or_link(hop); });
    }
    return PackedSubLspRoute(sub_lsp);
  }

  const Vpn& vpn_;
  const AddressMap& addresses_;
  const Topology& topology_;
  const Settings& settings_;
  RootedTree rooted_;
  WantedState wanted_;
  std::size_t sub_lsp_count_ = 0;
};

}  // namespace

tl::expected<WantedState, Fault> wanted_state_of(const Intent& intent, const AddressMap& addresses,
                                                 const Settings& settings) {
  if (!intent.wanted) return WantedState();
  WantedStateBuilder builder(intent.vpn, addresses, settings);
  if (settings.profile == Profile::hose) builder.add_hoses();
  for (std::size_t index = 0; index < intent.trees.size(); ++index) {
    const Tree& tree = intent.trees[index];
    for (const SiteId sender : tree.senders) {
      auto fault = builder.add_sender(tree, index, intent.vpn.site(sender));
      if (fault) return tl::unexpected(std::move(*fault));
    }
  }
  return builder.finish();
}

}  // namespace hydrant::rsvp_driver
