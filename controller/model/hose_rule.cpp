#include "controller/model/hose_rule.hpp"

#include <bit>
#include <limits>
#include <map>
#include <tuple>

#include "controller/model/tree_loads.hpp"

namespace hydrant {
namespace {

// A tree, and the VPN whose sites it lists.
struct DrainTarget {
  const Vpn* vpn;
  const Tree* tree;
};

std::uint64_t identity_of(const Site& site) {
  return std::uint64_t{site.pe.value()} << 16U | site.hose.value();
}

// A hose at one of its sizes. Sorted, the sizes of a hose are adjacent with the largest first.
struct Member {
  bool receives;
  std::uint64_t identity;
  std::int64_t negated_kbps;
  friend auto operator<=>(const Member&, const Member&) = default;
};

// Rows of bits, one bit for each member of a sharing group.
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

// Adds up the reservations of sharing groups.
class Tally {
 public:
  explicit Tally(const Topology& topology)
      : topology_(topology), loads_(topology), held_(topology.lane_ids().size()) {}

  void add_group(std::span<const DrainTarget> parts) {
    if (parts.size() == 1) {
      add_lone_tree(parts.front());
    } else {
      add_overlapping_trees(parts);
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
  // The rows of `roles_`.
  enum Role { hub_senders, senders, hub_receivers, receivers, role_count };
  static constexpr std::uint32_t no_row = UINT32_MAX;

  // A lone tree crosses a lane once, so sums are enough.
  void add_lone_tree(const DrainTarget& part) {
    for (const auto& [lane, rate] : loads_.weigh(*part.vpn, *part.tree)) {
      held_[lane.value()] += rate;
    }
  }

  // Trees that overlap may bring one hose to a lane twice, so each lane keeps a set.
  void add_overlapping_trees(std::span<const DrainTarget> parts) {
    list_members(parts);
    row_of_.resize(held_.size(), no_row);
    on_lane_.reset(members_.size(), 0);
    for (const DrainTarget& part : parts) mark_crossings(part);
    for (const LaneId lane : crossed_) {
      held_[lane.value()] += held_by(on_lane_[row_of_[lane.value()]], parts.front().vpn->model);
      row_of_[lane.value()] = no_row;
    }
    crossed_.clear();
  }

  template <typename Visitor>
  static void for_each_member(const DrainTarget& part, Visitor&& visit) {
    Bandwidth largest_send;
    for (const SiteId id : part.tree->senders) {
      const Site& site = part.vpn->site(id);
      largest_send = std::max(largest_send, site.send);
      visit(site, Member{false, identity_of(site), -site.send.kbps()});
    }
    for (const SiteId id : part.tree->receivers) {
      const Site& site = part.vpn->site(id);
      const bool is_pipe = part.vpn->model == Model::pipe;
      const Bandwidth rate = is_pipe ? std::min(largest_send, site.receive) : site.receive;
      visit(site, Member{true, identity_of(site), -rate.kbps()});
    }
  }

  void list_members(std::span<const DrainTarget> parts) {
    const auto drop_repeats = [&] {
      std::ranges::sort(members_);
      members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
    };
    members_.clear();
    for (const DrainTarget& part : parts) {
      const auto known = static_cast<std::ptrdiff_t>(members_.size());
      for_each_member(part, [&](const Site&, const Member& member) {
        if (!std::binary_search(members_.begin(), members_.begin() + known, member)) {
          members_.push_back(member);
        }
      });
      if (std::ssize(members_) > known) drop_repeats();
    }
  }

  void mark_crossings(const DrainTarget& part) {
    loads_.weigh(*part.vpn, *part.tree);
    const auto& branches = loads_.rooted().branches();
    members_below_.reset(members_.size(), branches.size());
    roles_.reset(members_.size(), role_count);
    for_each_member(part, [&](const Site& site, const Member& member) {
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
      const Hoses above = loads_.above(at);
      if (branches[at].up) mark(*branches[at].up, loads_.below(at), above, inside, 0);
      if (branches[at].down) mark(*branches[at].down, above, loads_.below(at), inside, ~0ULL);
    }
  }

  // The lane leaves the members `inside ^ flip`, whose hoses are `from`, for the others.
  void mark(LaneId lane, const Hoses& from, const Hoses& to, MemberSets::Row inside,
            std::uint64_t flip) {
    if (held_between(from, to).is_zero()) return;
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

  [[nodiscard]] Bandwidth held_by(MemberSets::Row row, Model model) const {
    std::int64_t send = model == Model::pipe ? std::numeric_limits<std::int64_t>::max() / 2 : 0;
    std::int64_t receive = 0;
    const Member* last = nullptr;
    for (std::size_t word = 0; word < row.size(); ++word) {
      for (std::uint64_t bits = row[word]; bits != 0; bits &= bits - 1) {
        const Member& member = members_[word * 64 + std::countr_zero(bits)];
        if (last && last->identity == member.identity && last->receives == member.receives) {
          continue;
        }
        last = &member;
        (member.receives ? receive : send) -= member.negated_kbps;
        if (member.receives && receive >= send) return Bandwidth::from_kbps(send);
      }
    }
    return Bandwidth::from_kbps(receive);
  }

  const Topology& topology_;
  TreeLoads loads_;
  std::vector<Bandwidth> held_;  // by lane

  std::vector<Member> members_;  // senders first
  MemberSets roles_;
  MemberSets members_below_;  // by branch
  MemberSets on_lane_;        // in the order of `crossed_`
  std::vector<LaneId> crossed_;
  std::vector<std::uint32_t> row_of_;  // by lane
};

// The trees whose reservations may overlap. The pipes of one sender are kept together.
class SharingGroups {
 public:
  void add(const Vpn& vpn, std::span<const Tree> trees) {
    for (const Tree& tree : trees) {
      if (tree.lanes.empty() || tree.senders.empty() || tree.receivers.empty()) continue;
      groups_[{vpn.model, owner_of(vpn, tree)}].push_back({&vpn, &tree});
    }
  }

  [[nodiscard]] Reservations reservations(const Topology& topology) const {
    Tally tally(topology);
    for (const auto& [key, parts] : groups_) tally.add_group(parts);
    return tally.total();
  }

 private:
  static std::uint64_t owner_of(const Vpn& vpn, const Tree& tree) {
    if (vpn.model == Model::vpn_specific) return 0;
    const auto& owners = vpn.model == Model::sink_tree ? tree.receivers : tree.senders;
    return identity_of(vpn.site(owners.front()));
  }

  std::map<std::pair<Model, std::uint64_t>, std::vector<DrainTarget>> groups_;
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
