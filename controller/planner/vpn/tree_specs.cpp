#include "controller/planner/vpn/tree_specs.hpp"

#include <algorithm>
#include <map>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {
namespace {

// A tree for each site that talks, with the site on one side and its partners on the other.
std::vector<Tree> drafts_by_site(const Vpn& vpn, bool sends) {
  std::vector<Tree> drafts;
  for (const SiteId owner : vpn.site_ids()) {
    std::vector<SiteId> partners;
    for (const SiteId other : vpn.site_ids()) {
      if (talks(vpn.site(sends ? owner : other), vpn.site(sends ? other : owner))) {
        partners.push_back(other);
      }
    }
    if (partners.empty()) continue;
    drafts.push_back({.senders = {owner}, .receivers = std::move(partners)});
    if (!sends) std::swap(drafts.back().senders, drafts.back().receivers);
  }
  return drafts;
}

std::vector<Tree> draft_vpn_tree(const Vpn& vpn) {
  const bool anyone_talks = std::ranges::any_of(vpn.sites, [&](const Site& from) {
    return std::ranges::any_of(vpn.sites, [&](const Site& to) { return talks(from, to); });
  });
  if (!anyone_talks) return {};
  std::vector<Tree> drafts(1);
  for (const SiteId site : vpn.site_ids()) drafts[0].senders.push_back(site);
  drafts[0].receivers = drafts[0].senders;
  return drafts;
}

SiteId owner_of(const Vpn& vpn, const Tree& tree) {
  return (vpn.model == Model::sink_tree ? tree.receivers : tree.senders).front();
}

// The pipes of a sender were in several trees. Each stays in its own, and new ones join the first.
void divide_pipes(const Tree& draft, std::span<const Tree* const> earlier,
                  std::span<const std::optional<SiteId>> was, std::vector<Tree>& drafts) {
  std::map<SiteId, std::size_t> tree_of;
  std::vector<Tree> parts;
  for (const Tree* tree : earlier) {
    for (const SiteId receiver : tree->receivers) tree_of[receiver] = parts.size();
    parts.push_back({.senders = draft.senders, .lanes = tree->lanes});
  }
  for (const SiteId receiver : draft.receivers) {
    const std::optional<SiteId> before = was[receiver.value()];
    parts[before ? tree_of[*before] : 0].receivers.push_back(receiver);
  }
  for (Tree& part : parts) {
    if (!part.receivers.empty()) drafts.push_back(std::move(part));
  }
}

std::vector<Tree> inherit_by_owner(const Layout& earlier, const Vpn& vpn) {
  const std::vector<std::optional<SiteId>> was = counterparts(vpn, earlier.vpn);
  std::vector<std::vector<const Tree*>> owned(earlier.vpn.sites.size());
  for (const Tree& tree : earlier.plan.trees) owned[owner_of(vpn, tree).value()].push_back(&tree);

  std::vector<Tree> drafts;
  for (Tree& draft : drafts_by_site(vpn, vpn.model != Model::sink_tree)) {
    const std::optional<SiteId> owner = was[owner_of(vpn, draft).value()];
    const auto trees = owner ? std::span(owned[owner->value()]) : std::span<const Tree*>();
    if (trees.size() > 1) {
      divide_pipes(draft, trees, was, drafts);
    } else {
      if (!trees.empty()) draft.lanes = trees.front()->lanes;
      drafts.push_back(std::move(draft));
    }
  }
  return drafts;
}

}  // namespace

std::vector<Tree> drafts_for(const Vpn& vpn) {
  if (vpn.model == Model::vpn_specific) return draft_vpn_tree(vpn);
  return drafts_by_site(vpn, vpn.model != Model::sink_tree);
}

std::vector<Tree> drafts_by_sender(const Vpn& vpn) {
  return drafts_by_site(vpn, true);
}

std::vector<Tree> drafts_after(const Layout& earlier, const Vpn& vpn) {
  const bool was_one_tree = is_vpn_tree(earlier.vpn, earlier.plan.trees);
  std::vector<Tree> drafts =
      was_one_tree || earlier.plan.trees.empty() ? drafts_for(vpn) : inherit_by_owner(earlier, vpn);
  if (was_one_tree && !drafts.empty()) drafts.front().lanes = earlier.plan.trees.front().lanes;
  for (Tree& draft : drafts) std::ranges::sort(draft.lanes);
  return drafts;
}

bool is_vpn_tree(const Vpn& vpn, std::span<const Tree> trees) {
  return vpn.model == Model::vpn_specific && trees.size() == 1 && trees[0].senders.size() > 1;
}

std::vector<std::optional<SiteId>> counterparts(const Vpn& vpn, const Vpn& other) {
  std::map<std::pair<HoseId, NodeId>, SiteId> known;
  for (const SiteId id : other.site_ids()) known[{other.site(id).hose, other.site(id).pe}] = id;
  std::vector<std::optional<SiteId>> found;
  for (const Site& site : vpn.sites) {
    const auto entry = known.find({site.hose, site.pe});
    found.push_back(entry == known.end() ? std::nullopt : std::optional(entry->second));
  }
  return found;
}

void trim(const Vpn& vpn, Tree& tree, TreeLoads& loads) {
  std::vector<LaneId> used;
  for (const Reservation& load : loads.weigh(vpn, tree)) used.push_back(load.lane);
  std::ranges::sort(used);
  tree.lanes = std::move(used);
}

Layout narrowed(const Topology& topology, const Layout& layout, Vpn vpn) {
  std::vector<Tree> trees = drafts_after(layout, vpn);
  TreeLoads loads(topology);
  for (Tree& tree : trees) trim(vpn, tree, loads);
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
