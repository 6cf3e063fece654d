// What each arc charges one VPN, and how much room it has left.
#pragma once

#include <vector>

#include "controller/model/capacity.hpp"
#include "controller/model/vpn.hpp"
#include "controller/planner/graph/network_graph.hpp"
#include "controller/planner/graph/objective.hpp"

namespace hydrant::planning {

// What a link carries toward a set of sites (`in`) and away from it (`out`), in kbit/s.
struct Load {
  double in = 0;
  double out = 0;
  [[nodiscard]] double both() const { return in + out; }
};

inline double as_kbps(Bandwidth rate) {
  return static_cast<double>(rate.kbps());
}

// The state of the network, as the searches for one VPN see it. Three words have fixed meanings:
//
//   cost    an arc's cost in the topology
//   price   what each kbit/s pays on an arc: its cost plus any surcharge of the objective
//   charge  the price times a load, plus a penalty if the load exceeds the residual capacity
//
// A search may overload an arc, but the penalty exceeds the whole charge of any tree that fits. So
// a search can start from routes that do not fit, and a search that fails still shows where
// capacity is lacking.
struct ArcCosts {
  const NetworkGraph* graph = nullptr;
  // Each arc's price. It is infinite if the arc is closed or excluded.
  std::vector<double> price;
  // Each arc's residual capacity in kbit/s, which is the most that is free on any one of its lanes.
  std::vector<double> residual;
  double penalty = 0;  // the least that an overloaded arc adds to a charge
  double max_delay_ms = infinity;
  bool prices_are_costs = true;  // true if no arc has a surcharge

  [[nodiscard]] bool is_forbidden(Arc arc) const { return price[arc] == infinity; }
  [[nodiscard]] bool has_delay_bound() const { return max_delay_ms != infinity; }

  // The result grows with the overload, up to twice `penalty`, so that a search prefers a small
  // overload to a large one.
  [[nodiscard]] double penalty_for(double load, double free) const {
    return load > free ? penalty * (2 - free / load) : 0;
  }
  [[nodiscard]] double charge(Arc arc, double load) const {
    return load == 0 ? 0 : price[arc] * load + penalty_for(load, residual[arc]);
  }
  // The charge for both directions of a link, where `arc` is the one that leads toward the sites.
  [[nodiscard]] double charge(Arc arc, Load load) const {
    return charge(arc, load.in) + charge(reverse(arc), load.out);
  }

  // Whether every link has the same price in both directions.
  [[nodiscard]] bool is_symmetric() const;
  // The sum of price times rate, without penalties.
  [[nodiscard]] double price_of(const Reservations& reservations) const;
};

// Prices every arc under the objective, and applies the VPN's constraints.
ArcCosts make_arc_costs(const NetworkGraph& graph, const Vpn& vpn, const FreeCapacity& free,
                        Objective objective);

}  // namespace hydrant::planning
