#include "controller/planner/vpn/tree_specs.hpp"

#include <algorithm>
#include <map>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {
namespace {

// Returns a tree for each site that talks with another. That site is the *owner* of the tree: its
// only sender if `sends` is set, and otherwise its only receiver.
std::vector<TreeSpec> tree_specs_by_site(const Vpn& vpn, bool sends) {
  std::vector<TreeSpec> specs;
  for (const SiteId owner : vpn.site_ids()) {
    std::vector<SiteId> partners;
    for (const SiteId other : vpn.site_ids()) {
      if (talks(vpn.site(sends ? owner : other), vpn.site(sends ? other : owner))) {
        partners.push_back(other);
      }
    }
    if (partners.empty()) continue;
    specs.push_back({.senders = {owner}, .receivers = std::move(partners)});
    if (!sends) std::swap(specs.back().senders, specs.back().receivers);
  }
  return specs;
}

// Returns one tree for all sites, or none if no two sites talk.
std::vector<TreeSpec> vpn_tree_spec(const Vpn& vpn) {
  const bool anyone_talks = std::ranges::any_of(vpn.sites, [&](const Site& from) {
    return std::ranges::any_of(vpn.sites, [&](const Site& to) { return talks(from, to); });
  });
  if (!anyone_talks) return {};
  std::vector<TreeSpec> specs(1);
  for (const SiteId site : vpn.site_ids()) specs[0].senders.push_back(site);
  specs[0].receivers = specs[0].senders;
  return specs;
}

SiteId owner_of(const Vpn& vpn, const Tree& tree) {
  return (vpn.model == Model::sink_tree ? tree.receivers : tree.senders).front();
}

// Handles a sender whose pipes were in several trees. Each pipe stays in the tree that it was in,
// and new pipes join the first tree.
void divide_pipes(const TreeSpec& spec, std::span<const Tree* const> earlier,
                  std::span<const std::optional<SiteId>> earlier_id, std::vector<TreeSpec>& specs) {
  std::map<SiteId, std::size_t> tree_of;
  std::vector<Tree> parts;
  for (const Tree* tree : earlier) {
    for (const SiteId receiver : tree->receivers) tree_of[receiver] = parts.size();
    parts.push_back({.senders = spec.senders, .lanes = tree->lanes});
  }
  for (const SiteId receiver : spec.receivers) {
    const std::optional<SiteId> before = earlier_id[receiver.value()];
    parts[before ? tree_of[*before] : 0].receivers.push_back(receiver);
  }
  for (Tree& part : parts) {
    if (!part.receivers.empty()) specs.push_back(std::move(part));
  }
}

// Gives each tree the lanes that its owner's tree had in `earlier`. The owner is the receiver of a
// sink tree, and the sender of any other tree.
std::vector<TreeSpec> inherit_by_owner(const Layout& earlier, const Vpn& vpn) {
  const std::vector<std::optional<SiteId>> earlier_id = matching_sites(vpn, earlier.vpn);
  std::vector<std::vector<const Tree*>> owned(earlier.vpn.sites.size());
  for (const Tree& tree : earlier.plan.trees) owned[owner_of(vpn, tree).value()].push_back(&tree);

  std::vector<TreeSpec> specs;
  for (TreeSpec& spec : tree_specs_by_site(vpn, vpn.model != Model::sink_tree)) {
    const std::optional<SiteId> owner = earlier_id[owner_of(vpn, spec).value()];
    const auto trees = owner ? std::span(owned[owner->value()]) : std::span<const Tree*>();
    if (trees.size() > 1) {
      divide_pipes(spec, trees, earlier_id, specs);
    } else {
      if (!trees.empty()) spec.lanes = trees.front()->lanes;
      specs.push_back(std::move(spec));
    }
  }
  return specs;
}

}  // namespace

std::vector<TreeSpec> tree_specs_for(const Vpn& vpn) {
  if (vpn.model == Model::vpn_specific) return vpn_tree_spec(vpn);
  return tree_specs_by_site(vpn, vpn.model != Model::sink_tree);
}

std::vector<TreeSpec> tree_specs_by_sender(const Vpn& vpn) {
  return tree_specs_by_site(vpn, true);
}

std::vector<TreeSpec> tree_specs_after(const Layout& earlier, const Vpn& vpn) {
  const bool was_one_tree = is_vpn_tree(earlier.vpn, earlier.plan.trees);
  std::vector<TreeSpec> specs = was_one_tree || earlier.plan.trees.empty()
                                    ? tree_specs_for(vpn)
                                    : inherit_by_owner(earlier, vpn);
  if (was_one_tree && !specs.empty()) specs.front().lanes = earlier.plan.trees.front().lanes;
  for (TreeSpec& spec : specs) std::ranges::sort(spec.lanes);
  return specs;
}

bool is_vpn_tree(const Vpn& vpn, std::span<const Tree> trees) {
  return vpn.model == Model::vpn_specific && trees.size() == 1 && trees[0].senders.size() > 1;
}

std::vector<std::optional<SiteId>> matching_sites(const Vpn& vpn, const Vpn& other) {
  std::map<std::pair<HoseId, NodeId>, SiteId> known;
  for (const SiteId id : other.site_ids()) known[{other.site(id).hose, other.site(id).pe}] = id;
  std::vector<std::optional<SiteId>> found;
  for (const Site& site : vpn.sites) {
    const auto entry = known.find({site.hose, site.pe});
    found.push_back(entry == known.end() ? std::nullopt : std::optional(entry->second));
  }
  return found;
}

void drop_unused_lanes(const Vpn& vpn, Tree& tree, TreeLoads& loads) {
  std::vector<LaneId> used;
  for (const Reservation& load : loads.compute(vpn, tree)) used.push_back(load.lane);
  std::ranges::sort(used);
  tree.lanes = std::move(used);
}

Layout restrict_layout(const Topology& topology, const Layout& layout, Vpn vpn) {
  std::vector<Tree> trees = tree_specs_after(layout, vpn);
  TreeLoads loads(topology);
  for (Tree& tree : trees) drop_unused_lanes(vpn, tree, loads);
  Plan plan = plan_of(topology, vpn, std::move(trees));
  return {std::move(vpn), std::move(plan)};
}

Vpn with_sites(const Vpn& vpn, const std::vector<bool>& is_kept) {
  Vpn fewer{.name = vpn.name, .model = vpn.model, .constraints = vpn.constraints};
  for (const SiteId id : vpn.site_ids()) {
    if (is_kept[id.value()]) fewer.sites.push_back(vpn.site(id));
  }
  return fewer;
}

}  // namespace hydrant::planning
