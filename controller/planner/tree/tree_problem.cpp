#include "controller/planner/tree/tree_problem.hpp"

#include <algorithm>

namespace hydrant::planning {
namespace {

// Adds up the hoses of the sites on each PE, in the order in which the PEs first occur.
std::vector<Terminal> terminals_by_pe(const Vpn& vpn, const Tree& tree) {
  std::vector<std::uint32_t> position;
  std::vector<Terminal> terminals;
  for_each_end(vpn, tree, [&](SiteId site, const HoseSums& hoses) {
    const NodeId pe = vpn.site(site).pe;
    if (pe.value() >= position.size()) position.resize(pe.value() + 1, none);
    if (position[pe.value()] == none) {
      position[pe.value()] = static_cast<std::uint32_t>(terminals.size());
      terminals.push_back({pe.value(), {}});
    }
    terminals[position[pe.value()]].hoses += hoses;
  });
  return terminals;
}

// Returns how much of a PE's hose can be used by every site that talks with that PE. Spokes do
// not talk to each other, so this is the hose of the PE's hubs, or that of its spokes if the hubs
// have none.
double open_to_all(Bandwidth of_hubs, Bandwidth of_spokes) {
  return as_kbps(of_hubs.is_zero() ? of_spokes : of_hubs);
}

}  // namespace

TreeProblem::TreeProblem(const Vpn& vpn, const Tree& tree)
    : terminals_(terminals_by_pe(vpn, tree)) {
  for (const Terminal& terminal : terminals_) total_ += terminal.hoses;
  // Drop the PEs that exchange no traffic with any other.
  std::erase_if(terminals_, [&](const Terminal& t) { return load_of(t.hoses).both() == 0; });
  total_ = {};
  for (const Terminal& terminal : terminals_) total_ += terminal.hoses;
  if (!terminals_.empty()) choose_root();
  if (vpn.model != Model::pipe) return;
  for_each_end(vpn, tree, [&](SiteId, const HoseSums& pipe) {
    least_pipe_ = std::min(least_pipe_, as_kbps(pipe.send() + pipe.receive()));
  });
}

void TreeProblem::choose_root() {
  const auto sends = [&](const Terminal& t) { return load_of(t.hoses).out > 0; };
  const auto receives = [&](const Terminal& t) { return load_of(t.hoses).in > 0; };
  auto root = terminals_.begin();
  if (std::ranges::count_if(terminals_, sends) == 1) {
    shape_ = Shape::from_root;
    root = std::ranges::find_if(terminals_, sends);
  } else if (std::ranges::count_if(terminals_, receives) == 1) {
    shape_ = Shape::to_root;
    root = std::ranges::find_if(terminals_, receives);
  } else {
    root = std::ranges::max_element(terminals_, {},
                                    [&](const Terminal& t) { return load_of(t.hoses).both(); });
  }
  std::iter_swap(terminals_.begin(), root);
}

Load TreeProblem::least_load() const {
  if (least_pipe_ != infinity) return {.in = least_pipe_};
  if (terminals_.size() == 2) return load_of(terminals_.back().hoses);
  double least = infinity;
  const std::size_t first = shape_ == Shape::two_way ? 0 : 1;  // a one-way tree skips its root
  for (std::size_t at = first; at < terminals_.size(); ++at) {
    const Load load = load_of(terminals_[at].hoses);
    least = std::min(least, shape_ == Shape::two_way ? std::min(load.in, load.out) : load.both());
  }
  return {shape_ == Shape::to_root ? 0 : least, shape_ == Shape::from_root ? 0 : least};
}

bool TreeProblem::is_solved_by_shortest_paths(const ArcCosts& arc_costs) const {
  if (terminals_.size() == 2) return true;
  if (shape_ == Shape::two_way) {
    // With total send equal to total receive, the shortest paths from the best root are optimal,
    // provided that all sites talk and that prices are symmetric.
    const bool has_spokes = !total_.spoke_send.is_zero() || !total_.spoke_receive.is_zero();
    return !has_spokes && total_.send() == total_.receive() && arc_costs.is_symmetric();
  }
  // If the root's hose covers all the others together, then sharing a link saves nothing.
  double others = 0;
  for (std::size_t at = 1; at < terminals_.size(); ++at) {
    others += load_of(terminals_[at].hoses).both();
  }
  const HoseSums& root = terminals_.front().hoses;
  if (shape_ == Shape::from_root) return others <= open_to_all(root.hub_send, root.spoke_send);
  return others <= open_to_all(root.hub_receive, root.spoke_receive);
}

}  // namespace hydrant::planning
