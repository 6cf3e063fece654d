// The loop that reroutes the trees of a VPN until they fit together.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

// Negotiated congestion, as in the PathFinder algorithm for routing chips. Each pass reroutes the
// trees that cross an overloaded arc. An arc that stays overloaded gets a higher price, until the
// trees that have another route move off it. Once everything fits, the true prices come back and
// the trees look for cheaper routes.
//
// This class holds the loop. A subclass works out the load that the trees put on each arc, and
// knows how to reroute a tree.
class NegotiatedCongestion {
 public:
  virtual ~NegotiatedCongestion() = default;

  // Returns trees that fit, or else the ones with the least overload that it has seen.
  std::vector<Tree> run();

 protected:
  explicit NegotiatedCongestion(const PlanRequest& request)
      : request_(request), arc_costs_(request.arc_costs) {}

  // The arcs that are overloaded, and by how much in all.
  struct Overload {
    std::vector<Arc> arcs;
    Bandwidth total;
  };

  [[nodiscard]] virtual Overload overload() const = 0;
  [[nodiscard]] virtual std::vector<Tree> trees() const = 0;

  // Reroutes each tree that crosses an overloaded lane.
  virtual void reroute_overloaded(int pass) = 0;

  // Moves trees to cheaper routes, without overloading anything.
  virtual void reduce_cost() = 0;

  [[nodiscard]] bool has_budget_left() const { return work_ < request_.effort.negotiation; }

  const PlanRequest& request_;
  ArcCosts arc_costs_;  // a copy of the request's, with the raised prices
  Work work_ = 0;

 private:
  void raise_prices(const Overload& overload);
};

}  // namespace hydrant::planning
