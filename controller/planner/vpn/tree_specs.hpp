// Says which trees a VPN needs, and carries trees over from one version of a VPN to the next.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/tree_loads.hpp"

namespace hydrant::planning {

// A tree that is still to be routed. Its senders and receivers are settled. Its lanes, if it has
// any, come from an earlier plan, and are to be kept where they are still of use.
using TreeSpec = Tree;

// Returns a tree for each sharing group. In the pipe model, all the pipes of one sender start out
// together, as a single tree.
std::vector<TreeSpec> tree_specs_for(const Vpn& vpn);

// Returns a tree for each sender, whatever the VPN's model. A VPN graph starts from these trees.
std::vector<TreeSpec> tree_specs_by_sender(const Vpn& vpn);

// Returns the trees that `vpn` needs, each with the lanes that it had in `earlier`. That layout
// must have the same model as `vpn`.
std::vector<TreeSpec> tree_specs_after(const Layout& earlier, const Vpn& vpn);

// Whether `trees` is a single tree for all sites, as opposed to a tree for each sender.
bool is_vpn_tree(const Vpn& vpn, std::span<const Tree> trees);

// For each site of `vpn`, finds the site of `other` that has the same HoseId and the same PE.
std::vector<std::optional<SiteId>> matching_sites(const Vpn& vpn, const Vpn& other);

// Removes the lanes that carry nothing. `loads` is only working space.
void drop_unused_lanes(const Vpn& vpn, Tree& tree, TreeLoads& loads);

// Puts a smaller VPN on a layout's routes. Every pair of sites that talks in `vpn` must also talk
// in the layout.
Layout restrict_layout(const Topology& topology, const Layout& layout, Vpn vpn);

// Returns the VPN with only the sites that `is_kept` marks.
Vpn with_sites(const Vpn& vpn, const std::vector<bool>& is_kept);

}  // namespace hydrant::planning
