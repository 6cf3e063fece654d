// Which trees a VPN needs. A *draft* is a tree with its senders and receivers settled; its lanes,
// if it has any, are those of an earlier plan, to be kept where they still serve.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/tree_loads.hpp"

namespace hydrant::planning {

using TreeSpec = Tree;

// One for each sharing group, or for each sender of pipes.
std::vector<TreeSpec> tree_specs_for(const Vpn& vpn);

// One for each sender, as in a VPN graph.
std::vector<TreeSpec> tree_specs_by_sender(const Vpn& vpn);

// The drafts of `vpn`, with the lanes of an earlier layout of the same model.
std::vector<TreeSpec> tree_specs_after(const Layout& earlier, const Vpn& vpn);

// Whether these are a single tree for all sites, and not a tree for each sender.
bool is_vpn_tree(const Vpn& vpn, std::span<const Tree> trees);

// For each site of `vpn`, the site of `other` that is the same hose on the same PE.
std::vector<std::optional<SiteId>> matching_sites(const Vpn& vpn, const Vpn& other);

// Drops the lanes that carry nothing.
void drop_unused_lanes(const Vpn& vpn, Tree& tree, TreeLoads& loads);

// The same routes, for a VPN that has only some of the layout's talking pairs.
Layout restrict_layout(const Topology& topology, const Layout& layout, Vpn vpn);

// The VPN with only the sites that are marked.
Vpn with_sites(const Vpn& vpn, const std::vector<bool>& is_kept);

}  // namespace hydrant::planning
