// The network as one request finds it: what each arc charges, and how much it can take.
#pragma once

#include <vector>

#include "controller/model/capacity.hpp"
#include "controller/model/vpn.hpp"
#include "controller/planner/graph/network_graph.hpp"
#include "controller/planner/graph/objective.hpp"

namespace hydrant::planning {

// What a link carries toward a set of sites and away from it, in kbit/s.
struct Load {
  double in = 0;
  double out = 0;
  [[nodiscard]] double both() const { return in + out; }
};

inline double as_kbps(Bandwidth rate) {
  return static_cast<double>(rate.kbps());
}

// Overfilling an arc is not forbidden but fined, by more than any plan that fits can cost. A search
// can then start from routes that do not fit, and one that fails still shows where room is lacking.
struct ArcCosts {
  const NetworkGraph* graph = nullptr;
  std::vector<double> price;     // by arc, for each kbit/s; infinite if it is closed or excluded
  std::vector<double> residual;  // by arc, in kbit/s: the most that is free on any one lane
  double penalty = 0;
  double max_delay_ms = infinity;
  bool prices_are_costs = true;

  [[nodiscard]] bool is_forbidden(Arc arc) const { return price[arc] == infinity; }
  [[nodiscard]] bool has_delay_bound() const { return max_delay_ms != infinity; }

  [[nodiscard]] double penalty_for(double load, double free) const {
    return load > free ? penalty * (2 - free / load) : 0;
  }
  [[nodiscard]] double charge(Arc arc, double load) const {
    return load == 0 ? 0 : price[arc] * load + penalty_for(load, residual[arc]);
  }
  // For a link whose `arc` leads toward the sites.
  [[nodiscard]] double charge(Arc arc, Load load) const {
    return charge(arc, load.in) + charge(reverse(arc), load.out);
  }

  // Whether every link has one price both ways.
  [[nodiscard]] bool is_symmetric() const;
  [[nodiscard]] double price_of(const Reservations& reservations) const;
};

ArcCosts make_arc_costs(const NetworkGraph& graph, const Vpn& vpn, const FreeCapacity& free,
                        Objective objective);

}  // namespace hydrant::planning
