#include "controller/model/hose_rule.hpp"

#include <bit>
#include <limits>
#include <map>
#include <tuple>

#include "controller/model/tree_loads.hpp"

namespace hydrant {
namespace {

// A tree, and the VPN whose sites it lists.
struct VpnTree {
  const Vpn* vpn;
  const Tree* tree;
};

// Returns a key that identifies a site's hose in every layout of one VPN. The SiteId would not do,
// because it may differ between layouts.
std::uint64_t hose_key_of(const Site& site) {
  return std::uint64_t{site.pe.value()} << 16U | site.hose.value();
}

// A member of a sharing group: a send or receive hose at one of its sizes. When members are sorted,
// senders come before receivers, and the sizes of one hose are adjacent with the largest first.
struct Member {
  bool receives;
  std::uint64_t hose_key;
  std::int64_t negated_kbps;
  friend auto operator<=>(const Member&, const Member&) = default;
};

// A table of sets of members. Each set is a row, with one bit for each member of the group.
class MemberSets {
 public:
  using Row = std::span<std::uint64_t>;

  void reset(std::size_t members, std::size_t rows) {
    width_ = members / 64 + 1;
    words_.assign(rows * width_, 0);
  }
  void add_row() { words_.resize(words_.size() + width_); }
  Row operator[](std::size_t row) { return {words_.data() + row * width_, width_}; }

  static void insert(Row row, std::size_t member) { row[member / 64] |= 1ULL << member % 64; }

 private:
  std::size_t width_ = 1;
  std::vector<std::uint64_t> words_;
};

// Applies the hose rule to one sharing group after another, and adds up the results by lane.
class ReservationSum {
 public:
  explicit ReservationSum(const Topology& topology)
      : topology_(topology), loads_(topology), held_(topology.lane_ids().size()) {}

  void add_group(std::span<const VpnTree> trees) {
    if (trees.size() == 1) {
      add_lone_tree(trees.front());
    } else {
      add_overlapping_trees(trees);
    }
  }

  [[nodiscard]] Reservations total() const {
    Reservations reservations;
    for (const LaneId lane : topology_.lane_ids()) {
      if (!held_[lane.value()].is_zero()) reservations.push_back({lane, held_[lane.value()]});
    }
    return reservations;
  }

 private:
  // Each value is the index of a row in `roles_`. The row holds the current tree's members that
  // have this role.
  enum Role { hub_senders, senders, hub_receivers, receivers, role_count };
  static constexpr std::uint32_t no_row = UINT32_MAX;

  // In a single tree no hose can reach a lane twice, so adding up the hoses on each side is enough.
  void add_lone_tree(const VpnTree& item) {
    for (const auto& [lane, rate] : loads_.compute(*item.vpn, *item.tree)) {
      held_[lane.value()] += rate;
    }
  }

  // Several trees may bring the same hose to a lane, and it must count only once. So this collects
  // the set of members that cross each lane, and then applies the rule to each set.
  void add_overlapping_trees(std::span<const VpnTree> trees) {
    list_members(trees);
    row_of_.resize(held_.size(), no_row);
    on_lane_.reset(members_.size(), 0);
    for (const VpnTree& item : trees) mark_members_on_lanes(item);
    for (const LaneId lane : crossed_) {
      held_[lane.value()] += rule_over(on_lane_[row_of_[lane.value()]], trees.front().vpn->model);
      row_of_[lane.value()] = no_row;
    }
    crossed_.clear();
  }

  template <typename Visitor>
  static void for_each_member(const VpnTree& item, Visitor&& visit) {
    Bandwidth largest_send;
    for (const SiteId id : item.tree->senders) {
      const Site& site = item.vpn->site(id);
      largest_send = std::max(largest_send, site.send);
      visit(site, Member{false, hose_key_of(site), -site.send.kbps()});
    }
    for (const SiteId id : item.tree->receivers) {
      const Site& site = item.vpn->site(id);
      const bool is_pipe = item.vpn->model == Model::pipe;
      const Bandwidth rate = is_pipe ? std::min(largest_send, site.receive) : site.receive;
      visit(site, Member{true, hose_key_of(site), -rate.kbps()});
    }
  }

  // Fills `members_` with the distinct members of these trees, in sorted order.
  void list_members(std::span<const VpnTree> trees) {
    const auto sort_and_deduplicate = [&] {
      std::ranges::sort(members_);
      members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
    };
    members_.clear();
    for (const VpnTree& item : trees) {
      const auto known = static_cast<std::ptrdiff_t>(members_.size());
      for_each_member(item, [&](const Site&, const Member& member) {
        if (!std::binary_search(members_.begin(), members_.begin() + known, member)) {
          members_.push_back(member);
        }
      });
      if (std::ssize(members_) > known) sort_and_deduplicate();
    }
  }

  // Walks one tree from its leaves up, and adds to each lane's set the members that use the lane.
  void mark_members_on_lanes(const VpnTree& item) {
    loads_.compute(*item.vpn, *item.tree);
    const auto& branches = loads_.rooted().branches();
    members_below_.reset(members_.size(), branches.size());
    roles_.reset(members_.size(), role_count);
    for_each_member(item, [&](const Site& site, const Member& member) {
      const auto position = loads_.rooted().position_of(site.pe);
      if (!position) return;
      const auto bit = std::ranges::lower_bound(members_, member) - members_.begin();
      MemberSets::insert(members_below_[*position], bit);
      MemberSets::insert(roles_[member.receives ? receivers : senders], bit);
      if (site.role == SiteRole::spoke) return;
      MemberSets::insert(roles_[member.receives ? hub_receivers : hub_senders], bit);
    });

    for (std::size_t at = branches.size() - 1; at > 0; --at) {
      const MemberSets::Row inside = members_below_[at];
      const MemberSets::Row parent = members_below_[branches[at].parent];
      for (std::size_t word = 0; word < inside.size(); ++word) parent[word] |= inside[word];
      const HoseSums above = loads_.above(at);
      if (branches[at].up) mark_members_on(*branches[at].up, loads_.below(at), above, inside, 0);
      if (branches[at].down) {
        mark_members_on(*branches[at].down, above, loads_.below(at), inside, ~0ULL);
      }
    }
  }

  // Adds to a lane's set the senders behind it and the receivers ahead of it. `inside` holds the
  // members in the subtree below the lane. `flip` is 0 for a lane that leaves that subtree, and all
  // ones for a lane that enters it. `from` and `to` are the hoses behind and ahead of the lane.
  void mark_members_on(LaneId lane, const HoseSums& from, const HoseSums& to,
                       MemberSets::Row inside, std::uint64_t flip) {
    if (reservation_between(from, to).is_zero()) return;
    if (row_of_[lane.value()] == no_row) {
      row_of_[lane.value()] = static_cast<std::uint32_t>(crossed_.size());
      crossed_.push_back(lane);
      on_lane_.add_row();
    }
    const MemberSets::Row row = on_lane_[row_of_[lane.value()]];
    const MemberSets::Row sending = roles_[to.hub_receive.is_zero() ? hub_senders : senders];
    const MemberSets::Row receiving = roles_[from.hub_send.is_zero() ? hub_receivers : receivers];
    for (std::size_t word = 0; word < row.size(); ++word) {
      const std::uint64_t behind = inside[word] ^ flip;
      row[word] |= (behind & sending[word]) | (~behind & receiving[word]);
    }
  }

  // Returns the smaller of the senders' sum and the receivers' sum, with each hose at its largest
  // size. Pipes do not share their sender's hose, so for them only the receivers' sum counts.
  [[nodiscard]] Bandwidth rule_over(MemberSets::Row row, Model model) const {
    constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max() / 2;
    std::int64_t send = model == Model::pipe ? unlimited : 0;
    std::int64_t receive = 0;
    const Member* last = nullptr;
    for (std::size_t word = 0; word < row.size(); ++word) {
      for (std::uint64_t bits = row[word]; bits != 0; bits &= bits - 1) {
        const Member& member = members_[word * 64 + std::countr_zero(bits)];
        if (last && last->hose_key == member.hose_key && last->receives == member.receives) {
          continue;
        }
        last = &member;
        std::int64_t& sum = member.receives ? receive : send;
        sum -= member.negated_kbps;
        if (member.receives && receive >= send) return Bandwidth::from_kbps(send);
      }
    }
    return Bandwidth::from_kbps(receive);
  }

  const Topology& topology_;
  TreeLoads loads_;
  // The total of the groups added so far, indexed by LaneId.
  std::vector<Bandwidth> held_;

  // The distinct senders and receivers of the trees, sorted so that the senders come first.
  std::vector<Member> members_;
  MemberSets roles_;
  // For each branch of the current tree, the members in its subtree.
  MemberSets members_below_;
  // For each lane in `crossed_`, the members whose traffic crosses it.
  MemberSets on_lane_;
  std::vector<LaneId> crossed_;
  std::vector<std::uint32_t> row_of_;  // each lane's row in `on_lane_`, or `no_row`
};

// Sorts trees into the groups that share a reservation. All the pipes of one sender form one group
// here, in which each receiver stands for one pipe.
class SharingGroups {
 public:
  void add(const Vpn& vpn, std::span<const Tree> trees) {
    for (const Tree& tree : trees) {
      if (tree.lanes.empty() || tree.senders.empty() || tree.receivers.empty()) continue;
      groups_[{vpn.model, owner_of(vpn, tree)}].push_back({&vpn, &tree});
    }
  }

  [[nodiscard]] Reservations reservations(const Topology& topology) const {
    ReservationSum sum(topology);
    for (const auto& [key, trees] : groups_) sum.add_group(trees);
    return sum.total();
  }

 private:
  static std::uint64_t owner_of(const Vpn& vpn, const Tree& tree) {
    if (vpn.model == Model::vpn_specific) return 0;
    const auto& owners = vpn.model == Model::sink_tree ? tree.receivers : tree.senders;
    return hose_key_of(vpn.site(owners.front()));
  }

  std::map<std::pair<Model, std::uint64_t>, std::vector<VpnTree>> groups_;
};

}  // namespace

Reservations reservations_of(const Topology& topology, const Vpn& vpn,
                             std::span<const Tree> trees) {
  SharingGroups groups;
  groups.add(vpn, trees);
  return groups.reservations(topology);
}

Reservations reservations_together(const Topology& topology,
                                   std::span<const Layout* const> layouts) {
  SharingGroups groups;
  for (const Layout* layout : layouts) groups.add(layout->vpn, layout->plan.trees);
  return groups.reservations(topology);
}

double cost_of(const Topology& topology, const Reservations& reservations) {
  double cost = 0;
  for (const auto& [lane, rate] : reservations) {
    cost += topology.direction(topology.lane(lane).arc).cost * static_cast<double>(rate.kbps());
  }
  return cost / 1000;
}

}  // namespace hydrant
